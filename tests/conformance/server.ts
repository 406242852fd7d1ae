/** The fixtures that the official suite asks for: `deno run -A tests/conformance/server.ts PORT`. */

import { setTimeout } from "node:timers/promises";
import { z } from "zod";
import {
  createHttpHandler,
  createServer,
  definePrompt,
  defineResource,
  defineResourceTemplate,
  defineTool,
  Failure,
} from "../../mod.ts";

const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgYPgPAAEDAQAIicLsAAAAAElFTkSuQmCC";
const WAV = "UklGRiYAAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YQIAAACAgA==";

const image = { type: "image", data: PNG, mimeType: "image/png" };
const embedded = (uri, text) => ({
  type: "resource",
  resource: { uri, mimeType: "text/plain", text },
});
const say = (content) => ({ role: "user", content });
const pause = () => setTimeout(50);
const tool = (name, run, input?) =>
  defineTool({ name, description: `Fixture ${name}`, input, run });
const prompt = (name, run, input?) =>
  definePrompt({ name, description: `Fixture ${name}`, input, run });
const resource = (uri, mimeType, body) =>
  defineResource({ uri, name: uri, description: `Fixture ${uri}`, mimeType, read: () => body });

const report = ({ action, content }) =>
  `action=${action}, content=${JSON.stringify(content ?? {})}`;
const field = (context, key, name) =>
  context.elicit({ key, message: `What is your ${name}?`, form: z.object({ [name]: z.string() }) });
const greet = async (_, context) =>
  `Hello, ${(await field(context, "user_name", "name")).content?.name}!`;
const confirm = async (_, { elicit }) =>
  `state-ok, ${
    report(await elicit({ key: "confirm", message: "Go on?", form: z.object({ ok: z.boolean() }) }))
  }`;
const capital = async (_, { sample }) =>
  (await sample({
    key: "capital_question",
    prompt: "What is the capital of France?",
    maxTokens: 100,
  })).text;
const titled = (...titles) => titles.map((title, at) => ({ const: `value${at + 1}`, title }));

async function logThrice(_, { log }) {
  for (const step of ["execution started", "processing data", "execution completed"]) {
    log("info", `Tool ${step}`);
    await pause();
  }
  return "Logged";
}

/** Adds a feature and removes it again, so that the list changes and stays as it was. */
const flicker = (feature) => () => {
  server.add(feature);
  server.remove(feature);
  return "Changed";
};

const contact = z.strictObject({
  name: z.string().optional(),
  address: z.object({ street: z.string().optional(), city: z.string().optional() })
    .meta({ id: "address", $anchor: "addressDef" }).optional(),
  contactMethod: z.enum(["phone", "email"]).optional(),
  phone: z.string().optional(),
  email: z.string().optional(),
}).meta({
  $schema: "https://json-schema.org/draft/2020-12/schema",
  allOf: [{ anyOf: [{ required: ["phone"] }, { required: ["email"] }] }],
  if: { properties: { contactMethod: { const: "phone" } }, required: ["contactMethod"] },
  then: { required: ["phone"] },
  else: { required: ["email"] },
});

const content = [
  tool("test_simple_text", () => "This is a simple text response for testing."),
  tool("test_image_content", () => image),
  tool("test_audio_content", () => ({ type: "audio", data: WAV, mimeType: "audio/wav" })),
  tool("test_embedded_resource", () => embedded("test://embedded-resource", "Embedded text")),
  tool(
    "test_multiple_content_types",
    () => ["Three kinds:", image, embedded("test://mixed", "Text")],
  ),
  tool("test_error_handling", () => {
    throw new Failure("This tool always fails");
  }),
  tool("test_tool_with_logging", logThrice),
  tool("test_logging_tool", logThrice),
  tool("test_tool_with_progress", async (_, { progress }) => {
    for (const done of [0, 50, 100]) {
      progress(done, { total: 100 });
      await pause();
    }
    return "Done";
  }),
  tool("test_trigger_tool_change", flicker(tool("passing_tool", () => ""))),
  tool("test_trigger_prompt_change", flicker(prompt("passing_prompt", () => ""))),
  tool("json_schema_2020_12_tool", (args) => JSON.stringify(args), contact),
  tool(
    "test_mirrored_header",
    ({ region }) => region,
    z.object({ region: z.string().meta({ "x-mcp-header": "Region" }) }),
  ),
];

const asking = [
  tool(
    "test_sampling",
    async ({ prompt }, { sample }) =>
      `LLM response: ${(await sample({ prompt, maxTokens: 100 })).text}`,
    z.object({ prompt: z.string() }),
  ),
  tool("test_elicitation", async ({ message }, { elicit }) => {
    const form = z.object({ username: z.string(), email: z.string() });
    return `User response: ${report(await elicit({ message, form }))}`;
  }, z.object({ message: z.string() })),
  tool("test_elicitation_sep1034_defaults", async (_, { elicit }) => {
    const form = z.object({
      name: z.string().default("John Doe"),
      age: z.int().default(30),
      score: z.number().default(95.5),
      status: z.enum(["active", "inactive", "pending"]).default("active"),
      verified: z.boolean().default(true),
    });
    return `Elicitation completed: ${report(await elicit({ message: "Check these", form }))}`;
  }),
  tool("test_elicitation_sep1330_enums", async (_, { elicit }) => {
    const options = z.enum(["option1", "option2", "option3"]);
    const form = z.object({
      untitledSingle: options,
      titledSingle: z.string().meta({ oneOf: titled("One", "Two", "Three") }),
      legacyEnum: z.enum(["opt1", "opt2", "opt3"]).meta({ enumNames: ["One", "Two", "Three"] }),
      untitledMulti: z.array(options),
      titledMulti: z.array(z.unknown().meta({ anyOf: titled("One", "Two", "Three") })),
    });
    return `Elicitation completed: ${report(await elicit({ message: "Choose", form }))}`;
  }),
  tool("test_missing_capability", capital),
  tool("test_streaming_elicitation", greet),
  tool("test_input_required_result_elicitation", greet),
  tool("test_input_required_result_sampling", capital),
  tool(
    "test_input_required_result_list_roots",
    async (_, { roots }) => JSON.stringify(await roots()),
  ),
  tool("test_input_required_result_request_state", confirm),
  tool("test_input_required_result_tampered_state", confirm),
  tool("test_input_required_result_multiple_inputs", async (_, context) => {
    const greeting = context.sample({ key: "greeting", prompt: "Greet me", maxTokens: 50 });
    return JSON.stringify(await Promise.all([greet(_, context), greeting, context.roots()]));
  }),
  tool("test_input_required_result_multi_round", async (_, context) => {
    const name = await field(context, "step1", "name");
    return `${report(name)}; ${report(await field(context, "step2", "color"))}`;
  }),
  tool(
    "test_input_required_result_capabilities",
    (_, context) =>
      (context.client.abilities.includes("elicitation") ? greet : capital)(_, context),
  ),
  prompt(
    "test_input_required_result_prompt",
    async (_, context) => report(await field(context, "user_context", "context")),
  ),
];

const task = (name, run, options = {}) =>
  defineTool({ name, description: `Fixture ${name}`, task: true, run, ...options });

/** A call becomes a task only once it has taken a while. */
const slowly = (run) => async (input, context) => {
  await setTimeout((input.seconds ?? 0.6) * 1000, undefined, { signal: context.signal });
  return run(input, context);
};
const agree = ({ elicit }, key) =>
  elicit({ key, message: `${key}?`, form: z.object({ confirm: z.boolean() }) });

const tasks = [
  tool("greet", ({ name }) => `Hello, ${name}!`, z.object({ name: z.string() })),
  task("slow_compute", slowly(({ label }) => `Computed ${label}`), {
    input: z.object({ seconds: z.number(), label: z.string().optional() }),
  }),
  task("failing_job", slowly(() => Promise.reject(new Failure("The job failed"))), {
    task: "required",
  }),
  task("protocol_error_job", slowly(() => Promise.reject(new Error("A fixture that crashes")))),
  task("confirm_delete", slowly(async (_, context) => report(await agree(context, "Delete"))), {
    input: z.object({ filename: z.string() }),
  }),
  task(
    "multi_input",
    slowly(async (_, context) =>
      (await Promise.all([agree(context, "First"), agree(context, "Second")])).map(report)
    ),
  ),
  task("test_tool_with_task", async (input, context) => {
    const greeting = await greet(input, context);
    return slowly(() => greeting)(input, context);
  }, { task: "required" }),
];

const prompts = [
  prompt("test_simple_prompt", () => "This is a simple prompt for testing."),
  prompt(
    "test_prompt_with_arguments",
    ({ arg1, arg2 }) => `Prompt with arguments: arg1='${arg1}', arg2='${arg2}'`,
    z.object({ arg1: z.string(), arg2: z.string() }),
  ),
  prompt(
    "test_prompt_with_embedded_resource",
    (
      { resourceUri },
    ) => [say(embedded(resourceUri, "Embedded text")), say({ type: "text", text: "Read it" })],
    z.object({ resourceUri: z.string() }),
  ),
  prompt("test_prompt_with_image", () => [say(image), say({ type: "text", text: "Look at it" })]),
];

const resources = [
  resource("test://static-text", "text/plain", "This is the content of the static text resource."),
  resource("test://static-binary", "image/png", Uint8Array.fromBase64(PNG)),
  resource("test://watched-resource", "text/plain", "Watched"),
  defineResourceTemplate({
    uriTemplate: "test://template/{id}/data",
    name: "data",
    mimeType: "application/json",
    read: ({ variables: { id } }) =>
      JSON.stringify({ id, templateTest: true, data: `Data for ID: ${id}` }),
  }),
];

const server = createServer({
  name: "conformance-fixtures",
  version: "1.0.0",
  features: [...content, ...asking, ...tasks, ...prompts, ...resources],
  policy: { offline: true, logLevel: "off" },
});

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 0),
  onListen: ({ port }) => console.log(`http://127.0.0.1:${port}/mcp`),
}, createHttpHandler(server, { anonymous: true }));
