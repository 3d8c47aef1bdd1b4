import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

/** Returns the value once it has stayed the same for so many milliseconds. */
export function useSettled<T>(value: T, delay: number): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delay);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** Whether the component has been there for so many milliseconds. */
export function useElapsed(delay: number): boolean {
  const [mounted, setMounted] = useState(false);
  useLayoutEffect(() => setMounted(true), []);
  return useSettled(mounted, delay);
}

/** Loads something anew whenever an input changes, and never returns the answer to an earlier question. */
export function useAnswer<T>(ask: () => Promise<T>, inputs: unknown[]) {
  const [state, setState] = useState<{ answer?: T; error?: unknown }>({});
  useLayoutEffect(() => {
    let wanted = true;
    setState({});
    ask().then(
      (answer) => wanted && setState({ answer }),
      (error: unknown) => wanted && setState({ error }),
    );
    return () => void (wanted = false);
  }, inputs);
  return state;
}

export function useSize(element: RefObject<HTMLElement | null>) {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setSize(entry.contentRect));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return size;
}
