// Carries a request to `coursec serve`. The static site has another file of this name, in src/web/site.

const GONE = { failure: "the server does not answer; start `coursec serve` again" };

/** @type {(route: string, request: object, signal?: AbortSignal) => Promise<object>} */
export async function carry(route, request, signal) {
  try {
    const response = await fetch(`api/${route}`, { method: "POST", body: JSON.stringify(request), signal });
    return response.ok ? await response.json() : { failure: await response.text() };
  } catch {
    return signal?.aborted ? { failure: "stopped" } : GONE;
  }
}

/** What the page needs to know when it opens. */
export async function fetchStart() {
  try {
    return await (await fetch("api/start")).json();
  } catch {
    return GONE;
  }
}
