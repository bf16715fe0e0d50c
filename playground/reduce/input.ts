// A pane to paste a file into.
import { defineStruct, optional, string } from "@defaulted/defaulted";
import { formatOf } from "../../examples/reduce/formats.ts";
import { type File, parse } from "../../examples/reduce/overrides.ts";
import { Format } from "../formats.ts";
import { issuesOf } from "../issues.ts";
import { byId } from "../ui/dom.ts";
import { createEditor } from "../ui/editor.ts";
import { createFormatPicker } from "../ui/format_picker.ts";
import { restore, save } from "../ui/session.ts";

/** Until there is a text, the pane shows a sample. After that, the format says how to read it. */
const Pasted = defineStruct({ format: Format, text: optional(string()) });

export interface Input {
  format: Format;
  /** Absent where the text cannot be read. */
  file?: File;
}

/** Returns an object that follows the pane, and calls `onChange` whenever that has changed. */
export function createInput(
  id: string,
  label: string,
  samples: Record<Format, string>,
  onChange: () => void,
): Input {
  const pasted = restore(Pasted, id);
  const input: Input = { format: pasted.format };
  const editor = createEditor(byId(id), label, { onInput: (text) => change({ text }) });
  createFormatPicker(byId(`${id}-format`), pasted.format, (format) => change({ format }));

  function change(part: Partial<typeof pasted>): void {
    save(Pasted, id, Object.assign(pasted, part));
    render();
    onChange();
  }

  function render(): void {
    const { format, text = samples[format] } = pasted;
    input.format = format;
    try {
      input.file = parse(formatOf(`${id}.${format}`), text);
      editor.show(text, format, []);
    } catch (error) {
      input.file = undefined;
      editor.show(text, format, issuesOf(error));
    }
  }

  render();
  return input;
}
