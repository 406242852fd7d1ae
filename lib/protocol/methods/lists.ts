import { pack, unpack } from "../../base/base64url.ts";
import type { Definition, Feature } from "../definition.ts";
import type { Exchange, Method } from "../exchange.ts";
import { invalidCursor } from "../jsonrpc.ts";
import { adaptListing } from "../revisions.ts";

/** Where a page starts: at a definition, and for a template at a cursor of its own. */
export interface Position {
  index: number;
  inner?: string;
}

/** The definitions of these kinds that the caller may use. */
export function offered({ engine, terms }: Exchange, ...kinds: Feature["kind"][]): Definition[] {
  return engine.catalog.all(...kinds).filter((one) => engine.offers(one, terms.caller.token));
}

/** A cursor names the next entry, not its index, so additions and removals do not shift it. */
export function writeCursor({ method }: Exchange, next: Definition, inner?: string): string {
  return pack([method, next.name, inner ?? null]);
}

export function readCursor({ method, params }: Exchange, definitions: Definition[]): Position {
  if (params.cursor === undefined || params.cursor === null) return { index: 0 };
  const cursor = typeof params.cursor === "string" ? unpack(params.cursor) : undefined;
  const [list, name, inner]: unknown[] = Array.isArray(cursor) ? cursor : [];
  if (list !== method || inner !== null && typeof inner !== "string") throw invalidCursor();
  const index = definitions.findIndex((definition) => definition.name === name);
  if (index === -1) throw invalidCursor();
  return { index, inner: inner ?? undefined };
}

/** The method that lists one kind of definition under the result member `member`. */
export function lister(kind: Feature["kind"], member: string): Method {
  return async (exchange) => {
    const { engine, terms } = exchange;
    const definitions = offered(exchange, kind);
    const { index } = readCursor(exchange, definitions);
    const end = index + engine.pageSize;
    const page = definitions.slice(index, end).map((one) => engine.contracts.listing(one));
    return {
      [member]: (await Promise.all(page)).map((listing) => adaptListing(terms.revision, listing)),
      nextCursor: end < definitions.length ? writeCursor(exchange, definitions[end]) : undefined,
    };
  };
}
