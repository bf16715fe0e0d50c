// The form, made from `fields(Config)`: a heading for each section, and a row for each setting.
import { type FieldInfo, fields, type Issue } from "@defaulted/defaulted";
import { element, titleOf } from "../ui/dom.ts";
import { type Choices, Config } from "./config.ts";
import { createRow, type OnChange, type Row } from "./row.ts";
import { choiceOf } from "./setting.ts";
import { issueWith } from "./text.ts";

export interface Form {
  show(choices: Choices, issues: readonly Issue[]): void;
}

export function createForm(parent: HTMLElement, onChange: OnChange): Form {
  const rows = new Map<FieldInfo, Row>();
  for (const info of fields(Config)) {
    if (info.kind === "struct") {
      parent.append(element("h3", {}, info.path.map(titleOf).join(" › ")));
    } else {
      const row = createRow(info, onChange);
      rows.set(info, row);
      parent.append(row.node);
    }
  }
  return {
    show(choices, issues) {
      rows.forEach((row, setting) =>
        row.show(choiceOf(choices, setting), issueWith(setting, issues))
      );
    },
  };
}
