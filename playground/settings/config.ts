// The settings of an imaginary text editor. The form and all three files follow from this type.
import {
  array,
  defineEnum,
  defineStruct,
  field,
  type Infer,
  integer,
  type Overrides,
  overridesOf,
  string,
} from "@defaulted/defaulted";

export const Config = defineStruct({
  theme: field(defineEnum(["system", "light", "dark"], { default: "system" }), {
    description: "The colours of this page.",
  }),
  editor: {
    fontFamily: field("monospace", { description: "Any font that is installed." }),
    fontSize: field(14, {
      description: "In points, from 6 to 72.",
      check: (size) => size >= 6 && size <= 72 ? undefined : "must be from 6 to 72",
    }),
    wordWrap: field(true, { description: "Break lines that are too long." }),
    rulers: field(array(integer()), { description: "The columns to draw a line at." }),
  },
  files: {
    autoSave: field(defineEnum(["off", "afterDelay", "onBlur"], { default: "off" }), {
      description: "When to save without being asked.",
    }),
    exclude: field(array(string()), {
      default: [".git", "node_modules"],
      description: "The folders to leave out of searches.",
    }),
  },
});

/** What a user has chosen. Unlike a whole value, it tells "set to the default" from "not set". */
export const Choices = overridesOf(Config);
export type Choices = Overrides<Infer<typeof Config>>;
