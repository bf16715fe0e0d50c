// Lets the synchronous and the asynchronous store share their code. A `Task` is a generator that
// yields each I/O step in two forms: `now` blocks, and `later` returns a promise. `runSync` calls
// the first and `runAsync` the second.

interface Wait<T> {
  now(): T;
  later(): PromiseLike<T>;
}

export type Task<T> = Generator<Wait<unknown>, T, unknown>;

export function* wait<T>(ways: Wait<T>): Task<T> {
  return (yield ways) as T;
}

export function runSync<T>(task: Task<T>): T {
  for (let step = task.next();;) {
    if (step.done) return step.value;
    let answer;
    try {
      answer = step.value.now();
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(answer);
  }
}

export async function runAsync<T>(task: Task<T>): Promise<T> {
  let step = task.next();
  while (!step.done) {
    const { later } = step.value;
    step = await new Promise((resolve) => resolve(later()))
      .then((answer) => task.next(answer), (error) => task.throw(error));
  }
  return step.value;
}

/** Whether the task that asks is run by `runSync`. */
export function isSync(): Task<boolean> {
  return wait({ now: () => true, later: () => Promise.resolve(false) });
}

/** The results of `tasks`. The asynchronous store runs them side by side. */
export function all<T>(tasks: Task<T>[]): Task<T[]> {
  return wait({ now: () => tasks.map(runSync), later: () => Promise.all(tasks.map(runAsync)) });
}

/** Thrown where a synchronous store meets a promise. The store adds the name of the layer. */
export class NeedsAsync extends TypeError {}

/**
 * Like `await`, for a result such as that of `storage.getItem`. Under `runSync`, a promise throws
 * `NeedsAsync`.
 */
export function* awaited<T>(answer: T | PromiseLike<T>): Task<T> {
  if (typeof Object(answer).then !== "function") return answer as T;
  return yield* wait({
    now() {
      // The promise is abandoned, so keep its rejection from ending the program as unhandled.
      Promise.resolve(answer).catch(() => {});
      throw new NeedsAsync();
    },
    later: () => answer as PromiseLike<T>,
  });
}

/** As `awaited(call())`, for a user's function. `explain` makes the error for what that throws. */
export function* answerOf<T>(
  call: () => T | PromiseLike<T>,
  explain: (error: unknown) => Error,
): Task<T> {
  try {
    return yield* awaited(call());
  } catch (error) {
    throw error instanceof NeedsAsync ? error : explain(error);
  }
}
