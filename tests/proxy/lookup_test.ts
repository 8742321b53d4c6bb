// @ts-nocheck: these tests act on any values.
import { assertEquals, assertInstanceOf, assertStrictEquals, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("an ordinary name", () => {
  it("is a member, however like a check or a probe it looks", () => {
    const names = `cellCount callsCount calledAt isCalled wasCalled lastCalledAt timesCalled
      hideEffect slideEffect returnedValue toReturn toBeReturned defaultProps contextType`;
    for (const name of names.split(/\s+/)) {
      assertInstanceOf(Dingus()[name].size, Dingus);
      assertStrictEquals(Object.assign(Dingus(), { [name]: 1 })[name], 1);
    }
  });

  it("is absent once React has taken its dingus for a component, unless the test set it", () => {
    const [bare, set] = [Dingus(), Dingus({ defaultProps: { size: 1 } })];
    for (const Component of [bare, set]) {
      Component.defaultProps, Component.prototype.isReactComponent;
    }
    assertEquals([bare.defaultProps, bare.contextType, set.defaultProps], [undefined, undefined, {
      size: 1,
    }]);
  });
});

describe("a printer's test for a DOM element", () => {
  const read = (d) => (d.constructor, d.constructor, d.nodeType, d.tagName, d.hasAttribute);

  it("finds nothing, where the code's own use is recorded", () => {
    const element = Dingus("element");
    assertStrictEquals(read(element), undefined);
    element.hasAttribute("is");
    assertStrictEquals(read(element), undefined);
    element.tagName.toLowerCase();
    element.hasAttribute.assertCalledOnceWith("is");
  });
});

describe("a name that a printer asks of a DOM element", () => {
  it("is never hidden once it is assigned", () => {
    const d = Dingus("d");
    d.tagName = "A";
    assertStrictEquals((d.constructor, d.constructor, d.nodeType, d.tagName), "A");
  });
});
