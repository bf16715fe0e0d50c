// A settings file that stays its user's: saving changes only the entries that changed.
import { randomUUID } from "node:crypto";
import {
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import type { Type } from "@defaulted/defaulted";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";

export interface Store<T> {
  load(): T;
  change(edit: (settings: T) => void): T;
}

export function openStore<T>(type: Type<T>, path: string): Store<T> {
  const read = (): Uint8Array => existsSync(path) ? readFileSync(path) : new Uint8Array();
  return {
    load: () => fromYaml(type, read()),
    change(edit) {
      const bytes = read();
      const settings = fromYaml(type, bytes);
      edit(settings);
      // A rename replaces the file at once, so a crash leaves the old one or the new one.
      const target = existsSync(path) ? realpathSync(path) : path;
      const temporary = `${target}.${randomUUID()}.tmp`;
      const mode = existsSync(target) ? statSync(target).mode : 0o600;
      writeFileSync(temporary, updateYaml(type, bytes, settings), { mode, flush: true });
      renameSync(temporary, target);
      return settings;
    },
  };
}
