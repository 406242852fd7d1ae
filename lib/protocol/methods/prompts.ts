import type { JsonObject } from "../../base/json.ts";
import { valueOf } from "../call.ts";
import type { ChatMessage } from "../content.ts";
import type { Exchange } from "../exchange.ts";
import { adaptContent } from "../revisions.ts";
import { runAsking } from "../run_handler.ts";
import { namedTarget } from "./named.ts";

export async function getPrompt(exchange: Exchange): Promise<JsonObject> {
  const target = namedTarget(exchange, "prompt");
  const messages = valueOf(await runAsking(exchange, target)) as ChatMessage[];
  return {
    description: target.definition.about.description,
    messages: messages.map(({ role, content }) => ({
      role,
      content: adaptContent(exchange.terms.revision, content),
    })),
  };
}
