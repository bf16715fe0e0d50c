// The containers whose children have no one type. A URL spells those as JSON, or bare.
import { behaviourOf } from "../../../core/_equal.ts";
import type { Conversion, Impl, Of } from "../../../core/_impl.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt } from "../../../core/_trial.ts";
import { read } from "../../../core/_walk.ts";
import { presentConversionIn } from "../../../core/_wrappers.ts";
import { copyByMember } from "../../../core/union.ts";
import { withOrigins } from "../library/_origins.ts";
import { aside, asItIs, refined } from "../library/_refined.ts";

/** `type`, read as a union reads: by its looks first. */
export function freeForm(type: Impl): Impl {
  const union: Of<"union"> = {
    kind: "union",
    copy: copyByMember(() => union),
    members: [type],
    pick: () => type,
    ...behaviourOf(type),
    decode(data, context) {
      const nodes = context.nodes?.strict;
      const byLooks = nodes && attempt(read, type, data, { ...context, nodes });
      return byLooks && !byLooks.issues.length ? byLooks.result : read(type, data, context);
    },
  };
  return presentConversionIn(type) ? refined(union, { conversion: asItIs() }) : union;
}

/** Shows the tools a value as the plain data that it is written as. */
export function asWritten(encode: Impl["encode"]): Conversion {
  return {
    copy: snapshot,
    source(value) {
      const context = aside();
      const data = encode(value, context);
      return context.issues.length ? undefined : withOrigins(value, data);
    },
  };
}
