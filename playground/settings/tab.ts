// Joins the form to the file. The text is the only truth: the form edits it, and shows its reading.
import { applyOverrides, type Issue } from "@defaulted/defaulted";
import { FORMATS } from "../formats.ts";
import { byId } from "../ui/dom.ts";
import { createEditor } from "../ui/editor.ts";
import { createFormatPicker } from "../ui/format_picker.ts";
import { restore, save } from "../ui/session.ts";
import { type Choices, Config } from "./config.ts";
import { bringInStep, Files } from "./files.ts";
import { createForm } from "./form.ts";
import { choiceOf, SETTINGS } from "./setting.ts";
import { read, write } from "./text.ts";

export function startSettingsTab(): void {
  const files = restore(Files, "settings");
  const fieldset = byId("form") as HTMLFieldSetElement;

  const form = createForm(fieldset, (setting, value) => {
    const file = files[files.open];
    file.text = write(files.open, file.text, setting, value);
    render();
  });

  const editor = createEditor(byId("file"), "Settings file", {
    onInput(text) {
      files[files.open].text = text;
      render();
    },
    // Changes from the other files wait for this, so that no text moves under the cursor.
    onLeave: () => render(bringInStep(files)),
  });

  createFormatPicker(byId("file-format"), files.open, (format) => {
    bringInStep(files);
    files.open = format;
    show(files.latest, []);
    render(bringInStep(files));
  });

  function show(choices: Choices, issues: readonly Issue[]): void {
    form.show(choices, issues);
    document.documentElement.dataset.theme = applyOverrides(Config, choices).theme;
  }

  function render(refusals: Issue[] = []): void {
    const { text } = files[files.open];
    const { choices, issues } = read(files.open, text);
    editor.show(text, files.open, [...issues, ...refusals]);
    if (choices) show(choices, issues);
    fieldset.disabled = !choices;

    const count =
      SETTINGS.filter((setting) => choiceOf(choices ?? {}, setting) !== undefined).length;
    byId("form-status").textContent = choices
      ? `${count} of ${SETTINGS.length} set in the file`
      : "Paused until the file parses";
    byId("file-name").textContent = `settings.${files.open}`;
    byId("file-note").textContent = FORMATS
      .filter((format) => format !== files.open && !read(format, files[format].text).choices)
      .map((format) => `settings.${format} does not parse. It is kept as you left it.`)
      .join(" ");
    save(Files, "settings", files);
  }

  show(files.latest, []);
  render(bringInStep(files));
}
