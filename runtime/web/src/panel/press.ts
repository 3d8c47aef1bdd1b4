import { Refusal } from "../api/request";
import { routes } from "./routes";

/** The controller ends a press when so many renewals in a row are missing. */
const LEASE = 4;

/**
 * Keeps a hold button's tag true, for as long as isDown says so and nobody aborts.
 * It never starts again by itself: after any failure, the operator has to press anew.
 * Each renewal that is taken is told to renewed, with the milliseconds for which it lasts.
 */
export async function keepPressed(tag: string, isDown: () => boolean, released: AbortSignal, renewed: (lease: number) => void) {
  const press = await routes.press(tag);
  const letGo = () => void routes.letGo(tag, press).catch(() => {}); // the controller ends the press anyway
  released.addEventListener("abort", letGo); // at once, and not only when a renewal has come back
  try {
    while (!released.aborted && isDown()) {
      const pause = new Promise((resume) => setTimeout(resume, press.renew_ms));
      await routes.renew(tag, press);
      renewed(LEASE * press.renew_ms);
      await pause;
    }
  } catch (error) {
    if (!released.aborted) throw error;
  } finally {
    released.removeEventListener("abort", letGo);
    letGo();
  }
}

export const whyItEnded = (error: unknown) => (error instanceof Refusal ? error.message : "the controller did not answer in time");
