// Filters kept in a URL, which stays short and survives a change of the defaults.
import { array, defineEnum, defineStruct, type Infer, string } from "@defaulted/defaulted";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";

const View = defineStruct({
  page: 1,
  sort: defineEnum(["newest", "price"], { default: "newest" }),
  filter: defineStruct({ inStock: true, tag: array(string()) }),
});

function linkTo(view: Infer<typeof View>): URL {
  const url = new URL("https://shop.example/products");
  url.search = toSearchParams(View, view).toString();
  return url;
}

const view = fromSearchParams(View, "?filter.tag=a&utm_source=mail");
view.filter.tag.push("b");
view.page = 2;

console.log(linkTo(view).search); // ?page=2&filter.tag=a&filter.tag=b
console.log(linkTo(View.default()).href); // https://shop.example/products
