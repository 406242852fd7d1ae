// deno-lint-ignore-file no-import-prefix -- in deno.json these would be embedded in the binary
/** Checks messages against the official JSON Schema of one revision. */

import { assert } from "@std/assert";
import addFormats from "npm:ajv-formats@3.0.1";
import { Ajv } from "npm:ajv@8.20.0";
import { Ajv2020 } from "npm:ajv@8.20.0/dist/2020.js";
import { reference } from "./folder.ts";

const OPTIONS = { strict: false, allErrors: true };

export class Spec {
  /** The names of the types that something was checked against. */
  checked = new Set();
  #ajv;
  #section;
  #types;

  constructor(readonly revision) {
    const schema = JSON.parse(Deno.readTextFileSync(reference("spec", `${revision}.json`)));
    this.#section = schema.$defs ? "$defs" : "definitions";
    this.#types = schema[this.#section];
    this.#ajv = addFormats(schema.$defs ? new Ajv2020(OPTIONS) : new Ajv(OPTIONS));
    this.#ajv.addSchema(schema, "mcp");
  }

  defines(type) {
    return type in this.#types;
  }

  /** Checks what a server sent. `methodOf` gives the method of the client's request with an id. */
  check(message, methodOf) {
    if (Array.isArray(message)) {
      this.#assert("JSONRPCBatchResponse", message);
      return message.forEach((one) => this.check(one, methodOf));
    }
    if ("error" in message) return this.#checkError(message);
    this.#assert("JSONRPCMessage", message);
    if ("result" in message) return this.#checkResult(message.result, methodOf(message.id));
    this.#assert("id" in message ? "ServerRequest" : "ServerNotification", message);
    this.#assert(this.#typeWith("method", message.method), message);
  }

  #checkResult(result, method) {
    if (result.resultType === "input_required") return this.#assert("InputRequiredResult", result);
    const type = this.#typeWith("method", method).replace(/Request$/, "Result");
    this.#assert(this.defines(type) ? type : "EmptyResult", result);
    for (const { inputSchema } of result.tools ?? []) new Ajv2020(OPTIONS).compile(inputSchema);
  }

  #checkError(message) {
    if (this.defines("JSONRPCErrorResponse")) this.#assert("JSONRPCErrorResponse", message);
    // JSON-RPC demands a null id for an unreadable message, which the older schemas cannot express.
    else this.#assert("JSONRPCError", message.id === null ? { ...message, id: 0 } : message);
    // Some codes have a type for the error, and some for the whole response.
    for (const [type, { properties }] of Object.entries(this.#types)) {
      const code = new RegExp(`"const":${message.error.code}\\b`);
      if (!code.test(JSON.stringify(properties))) continue;
      this.#assert(type, properties.error ? message : message.error);
    }
  }

  #typeWith(key, value) {
    const found = Object.keys(this.#types)
      .find((type) => this.#types[type].properties?.[key]?.const === value);
    assert(value && found, `${this.revision} has no ${key} ${value}`);
    return found;
  }

  #assert(type, value) {
    const validate = this.#ajv.getSchema(`mcp#/${this.#section}/${type}`);
    assert(validate, `${this.revision} has no ${type}`);
    assert(
      validate(value),
      `Not a ${type} of ${this.revision}: ${this.#ajv.errorsText(validate.errors)}\n` +
        JSON.stringify(value).slice(0, 2000),
    );
    this.checked.add(type);
  }
}
