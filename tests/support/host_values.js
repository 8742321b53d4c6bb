/**
 * Tests of DOM nodes and events, for any `window`. With `expect`, they are also put to a runner's
 * matchers. This file imports nothing, so that a browser and Jest can run it too.
 */
export function hostValueTests({ it, expect, window, Dingus }) {
  const { document, CustomEvent } = window;
  function check(holds, what) {
    if (!holds) throw new Error(what);
  }
  function failureOf(work) {
    try {
      work();
    } catch ({ message }) {
      return message;
    }
    throw new Error("It held");
  }
  const checks = [(f, wanted) => f.assertCall(wanted)];
  if (expect) checks.push((f, wanted) => expect(f).toHaveBeenCalledWith(wanted));

  it("a DOM node matches only itself, is never copied, and prints as its opening tag", () => {
    document.body.innerHTML = `<ul>${'<li><button class="x">Go</button></li>'.repeat(200)}</ul>`;
    const [first, twin, other] = document.querySelectorAll("button");
    other.id = "other";
    const f = Dingus("f", {}, { copyArgs: true });
    f({ target: first });
    check(f.calls[0].args[0].target === first, "It was copied");
    for (const wants of checks) {
      wants(f, { target: first });
      failureOf(() => wants(f, { target: twin }));
      const message = failureOf(() => wants(f, { target: other }));
      check(/<button class="x" id="other">[^]*<button class="x">/.test(message), message);
      check(failureOf(() => wants(f, first.firstChild)).includes('#text "Go"'), "No text");
    }
  });

  it("an event prints its class, type and detail, and matches none of another type", () => {
    const [f, saved] = [Dingus("f"), new CustomEvent("saved", { detail: { id: 7 } })];
    f(saved);
    const printed = failureOf(() => f.assertNotCalled());
    check(printed.includes('[CustomEvent "saved" detail: { id: 7 }]'), printed);
    for (const wants of checks) {
      wants(f, saved);
      const message = failureOf(() => wants(f, new CustomEvent("lost", { detail: { id: 7 } })));
      check(/"lost"[^]*"saved"/.test(message), message);
      failureOf(() => wants(f, new window.Event("lost")));
    }
  });

  it("a Request or a Response shows its headers, and matches none with others", () => {
    const makers = [
      (init) => new Request("http://localhost/", init),
      (init) => new Response(null, init),
    ];
    for (const make of makers) {
      const [f, sent] = [Dingus("f"), make({ headers: { token: "sent" } })];
      f(sent);
      for (const wants of checks) {
        wants(f, sent);
        const message = failureOf(() => wants(f, make({ headers: { token: "wanted" } })));
        check(/"wanted"[^]*"sent"/.test(message), message);
      }
    }
  });
}
