import { logOut, refused, token } from "./token";
import type { Problem } from "./types";

/** An answer other than 200. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly problems: Problem[] = [],
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown, status: number): error is Refusal =>
  error instanceof Refusal && error.status === status;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Sends a request with the token, and throws unless it is accepted. */
export async function send(path: string, init: RequestInit): Promise<Response> {
  const sent = token.peek();
  const response = await fetch(`api/v1${path}`, { ...init, headers: { ...init.headers, Authorization: `Bearer ${sent}` } });
  if (response.ok) return response;
  if (response.status === 401 && sent === token.peek()) {
    refused.value = true;
    logOut();
  }
  const body: { error?: string; problems?: Problem[] } = await response.json().catch(() => ({}));
  throw new Refusal(response.status, body.error ?? response.statusText, body.problems);
}

/** Asks for something that changes nothing. With a body, it is a POST. */
export async function query<T>(path: string, body?: object, patience = 30_000): Promise<T> {
  const init = { method: body ? "POST" : "GET", body: JSON.stringify(body), signal: AbortSignal.timeout(patience) };
  return (await send(path, init)).json();
}

/** Asks for a change, once: only the user can tell whether it is safe to repeat. The deadline is by the controller's clock. */
export async function change<T>(method: string, path: string, body: object = {}, deadline?: string): Promise<T> {
  const headers = deadline ? { "Takt-Deadline": deadline } : undefined;
  try {
    return await (await send(path, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(60_000) })).json();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Error("The controller did not answer, but may have done it. Look before you try again.");
  }
}
