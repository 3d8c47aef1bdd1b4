import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Stands between a browser and a port on this machine. While it is cut, it closes nothing, and keeps what is sent for later. */
export async function cableTo(port) {
  const sockets = new Set();
  let isCut = false;
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) {
      sockets.add(from.setNoDelay());
      from.on("data", (data) => to.write(data)).on("error", () => {});
      from.on("close", () => (sockets.delete(from), to.end()));
      if (isCut) from.pause();
    }
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const set = (cut) => () => {
    isCut = cut;
    for (const socket of sockets) cut ? socket.pause() : socket.resume();
  };
  return { origin: `http://127.0.0.1:${server.address().port}`, cut: set(true), mend: set(false) };
}
