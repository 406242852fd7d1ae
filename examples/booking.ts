// deno run examples/booking.ts
import { createServer, defineTool, Failure, serveStdio } from "@mcp-secure-local/server";
import { z } from "zod";

const book = defineTool({
  name: "book_table",
  input: z.object({ day: z.string() }),
  output: z.object({ day: z.string(), seats: z.int() }),
  async run({ day }, { elicit }) {
    const answer = await elicit({
      message: `How many seats on ${day}?`,
      form: z.object({ seats: z.int().min(1) }),
    });
    if (answer.action !== "accept") throw new Failure("Cannot book: the person declined");
    return { day, seats: answer.content.seats };
  },
});

await serveStdio(createServer({ name: "booking", version: "1.0.0", features: [book] }));
