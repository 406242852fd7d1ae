import { assertEquals, assertNotMatch, assertThrows } from "@std/assert";
import { z } from "zod";
import { parsePolicy } from "../../lib/policy/file.ts";
import { policySchema } from "../../lib/policy/schema.ts";
import { defineTool, PolicyError } from "../../mod.ts";
import { peerOf, test } from "../support/scene.ts";

test("a built-in tool says what to send instead", async (scene) => {
  const client = await scene.connect(["--write", scene.folder()]);
  const edit = { old_text: "a", new_text: "b" };
  for (
    const [name, args, cause] of [
      [
        "edit_file",
        { edits: Array(1001).fill(edit) },
        "edits: it has 1001 items; send at most 1000, and the rest in another call",
      ],
      ["edit_file", { edits: [] }, "edits: it must not be empty"],
      ["edit_file", { edits: [{ old_text: "a" }] }, "edits[0].new_text: it is required"],
      ["read_file", { limit: -1 }, "limit: it must be at least 1, not -1"],
      ["read_file", { limit: 1.5 }, "limit: it must be a whole number, not 1.5"],
      ["read_file", { raw: "maybe" }, 'raw: it must be true or false, not "maybe"'],
      ["read_file", { ofset: 2 }, 'unknown argument "ofset", did you mean "offset"?'],
      [
        "write_file",
        { content: "", mode: "x" },
        'mode: it must be "create", "overwrite" or "append", not "x"',
      ],
    ]
  ) {
    assertEquals(
      await client.failure(name, { path: "a", ...args }),
      `Cannot call ${name}: ${cause}`,
    );
  }
});

test("a library's schema gets our words, unless it has its own", async (scene) => {
  const cases = [
    [z.string().min(2), "a", "it has 1 character; send at least 2"],
    [z.number().positive(), 0, "it must be over 0, not 0"],
    [z.number().multipleOf(5), 7, "it must be a multiple of 5, not 7"],
    [z.email(), "a", 'it must have the format "email", which "a" does not'],
    [z.string().regex(/^b/), "a", 'it must match /^b/, which "a" does not'],
    [z.union([z.boolean(), z.int()]), "a", '"a" fits none of the forms that the schema allows'],
    [z.string().refine(() => false), "a", 'the schema does not allow "a" here'],
    [z.string().refine(() => false, "no Mondays"), "a", "no Mondays"],
  ];
  const features = cases.map(([a], at) =>
    defineTool({ name: `t${at}`, input: z.object({ a }), run: () => "" })
  );
  const client = await peerOf(scene.server({ features })).begin();
  for (const [at, [, a, cause]] of cases.entries()) {
    assertEquals(await client.failure(`t${at}`, { a }), `Cannot call t${at}: a: ${cause}`);
  }
});

const problemOf = (settings) =>
  assertThrows(() => parsePolicy(JSON.stringify(settings), "p"), PolicyError).message
    .replace(/^.*?:\d+:\d+: /, "");

Deno.test("a policy is told what each key takes", () => {
  for (
    const [settings, problem] of [
      [
        { limits: { resultChars: 5 } },
        "limits.resultChars is 5; expected a number of at least 1000",
      ],
      [{ undo: { days: 0 } }, "undo.days is 0; expected a number over 0"],
      [{ undo: { days: "7" } }, 'undo.days is "7"; expected a number, without quotes'],
      [{ undo: { days: "ten" } }, 'undo.days is "ten"; expected a number'],
      [{ read: [""] }, 'read[0] is ""; expected some text'],
      [{ logLevel: "x" }, 'logLevel is "x"; expected "debug", "info", "warn", "error" or "off"'],
    ]
  ) assertEquals(problemOf(settings), problem);
});

Deno.test("no key of the policy shows zod's wording, whatever its value", () => {
  const wrong = ({ properties = {}, items }) => [
    ...[null, "", "?", -1, 0.001, 1e300, true, [], {}],
    ...Object.entries(properties).flatMap(([key, one]) =>
      wrong(one).map((value) => ({ [key]: value }))
    ),
    ...items ? wrong(items).map((value) => [value]) : [],
  ];
  for (const settings of wrong(policySchema().toJSONSchema())) {
    if (policySchema().safeParse(settings).success) continue;
    assertNotMatch(problemOf(settings), /Invalid|Too |Unrecognized|received|[<>]=|undefined|"\|"/);
  }
});
