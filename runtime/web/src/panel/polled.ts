import { useEffect, useState } from "preact/hooks";
import { repeat } from "../api/repeat";
import { messageOf } from "../api/request";
import { live } from "./link";

/**
 * Asks again and again while the connection is live, and gives ask the answer that it got last.
 * After a failure the last answer stays, so whoever shows the one must show the other.
 */
export function usePolled<T>(pause: number, ask: (stopped: AbortSignal, last?: T) => Promise<T>, inputs: unknown[]) {
  const [state, setState] = useState<{ answer?: T; failure?: string }>({});
  const connected = live.value;
  useEffect(() => {
    if (!connected) return;
    let last: T | undefined;
    const job = async (stopped: AbortSignal) => {
      last = await ask(stopped, last);
      if (!stopped.aborted) setState({ answer: last });
    };
    return repeat(pause, job, (error) => setState((old) => ({ ...old, failure: messageOf(error) })));
  }, [connected, ...inputs]);
  return state;
}
