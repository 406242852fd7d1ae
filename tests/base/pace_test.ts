import { assert } from "@std/assert";
import { pace } from "../../lib/base/pace.ts";

Deno.test("what arrives on a socket is heard within a few slices of long work", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using sender = await Deno.connect(listener.addr);
  using receiver = await listener.accept();
  await sender.write(Uint8Array.of(1));
  await receiver.read(new Uint8Array(1));
  let isHeard = false;
  const hearing = receiver.read(new Uint8Array(9)).then(() => isHeard = true);
  await sender.write(Uint8Array.of(2));
  const checkpoint = pace(new AbortController().signal);
  let slices = 0;
  while (!isHeard && slices < 20) {
    const turn = checkpoint();
    if (turn) slices++, await turn;
  }
  await hearing;
  assert(slices < 20);
});
