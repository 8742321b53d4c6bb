/** The least that any Proxy double must do: keep children, keep calls, and return a child. */
export function bareProxy(): unknown {
  let members: Record<PropertyKey, unknown> | undefined;
  let calls: { self: unknown; args: unknown[] }[] | undefined;
  let result: unknown;
  function record(this: unknown, ...args: unknown[]): unknown {
    (calls ??= []).push({ self: this, args });
    return result ??= bareProxy();
  }
  return new Proxy(record, { get: (_, key) => (members ??= {})[key] ??= bareProxy() });
}
