/** The temperature in a city. A server error is tried once more. */
export async function temperature(server: string, city: string): Promise<number> {
  const url = `${server}/weather?${new URLSearchParams({ city })}`;
  const get = (): Promise<Response> => fetch(url, { headers: { accept: "application/json" } });
  let response = await get();
  if (response.status >= 500) response = await get();
  if (!response.ok) throw new Error(`No weather for ${city}: status ${response.status}`);
  return (await response.json()).celsius;
}
