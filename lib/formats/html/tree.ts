import type { TokenizerCallbacks } from "htmlparser2";
import { Failure } from "../../base/failure.ts";
import type { Size } from "./size.ts";

/** An element of a page. */
export interface Element {
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: Node[];
  /** Set on what is given although the page, as it was sent, hides it. */
  revealed?: boolean;
  /** The CSS that holds for it, once its visible part is taken. */
  style?: ReadonlyMap<string, { value: string }>;
  /** Kept here once it is measured, since a weak map of every element slows the collector. */
  size?: Size;
}

/** An element, or text with its entities decoded. */
export type Node = Element | string;

// Every later pass recurses, so this bound is what keeps them within the stack.
const MAX_DEPTH = 512;
// Ten megabytes of bare tags would otherwise become about a gigabyte of objects.
const MAX_ELEMENTS = 500_000;

/** A set from words. Names are looked up for every element, where a pattern would be slower. */
export function namesOf(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

const HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"];
/** The names of elements that start on a line of their own. */
export const BLOCK: ReadonlySet<string> = namesOf(
  `address article aside blockquote caption center dd details dialog div dl dt fieldset figcaption
  figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section
  summary table td th tr ul xmp`,
);
const VOID = namesOf("area base br col embed frame hr img input link meta param source track wbr");
const TABLE_PART = namesOf("table caption thead tbody tfoot tr td th");

/** Those whose end tag may come inside a block that they hold, and leaves that block open. */
const MOVABLE = namesOf("a b big code em font form i nobr s small strike strong tt u");
const SCOPES = ["table", "td", "th", "template"];
const PARAGRAPH_SCOPES = [...SCOPES, "button", "object"];

/** A copy with other children. It is the way to copy an element, whose size must not go with it. */
export function withChildren(
  { name, attributes, revealed, style }: Omit<Element, "children">,
  children: Node[],
): Element {
  return { name, attributes, children, revealed, style, size: undefined };
}

/** The elements whose children are still being read. No operation looks at one that it leaves. */
class OpenElements {
  readonly root: Element = { name: "html", attributes: new Map(), children: [] };
  readonly #stack: Element[] = [this.root];
  readonly #depths = new Map<string, number[]>();
  /** The depths of the open blocks. */
  readonly #blocks: number[] = [];
  #count = 0;

  /** The depth of the innermost open element with one of these names, or 0. */
  depthOf(names: string[]): number {
    let depth = 0;
    for (const name of names) depth = Math.max(depth, this.#depths.get(name)?.at(-1) ?? 0);
    return depth;
  }

  append(node: Node): void {
    const { children } = this.#stack.at(-1)!;
    const last = children.at(-1);
    if (typeof node !== "string" || typeof last !== "string") children.push(node);
    else children[children.length - 1] = last + node;
  }

  start(element: Element, isEmpty: boolean): void {
    const { name } = element;
    this.#closeImplied(name);
    if ((name === "td" || name === "th") && this.depthOf(["tr"]) < this.depthOf(["table"])) {
      this.start({ name: "tr", attributes: new Map(), children: [] }, false);
    }
    this.#add(element);
    if (!VOID.has(name) && !isEmpty) this.#push(element);
  }

  end(name: string): void {
    if (name === "template") this.#close([name], []);
    else if (TABLE_PART.has(name)) this.#close([name], ["table", "template"]);
    else if (MOVABLE.has(name)) this.#closeAroundBlocks(name);
    else if (BLOCK.has(name) || /^(button|object|select|noscript|svg|math)$/.test(name)) {
      this.#close(HEADINGS.includes(name) ? HEADINGS : [name], SCOPES);
    } // Any other end tag is ignored inside a block, whose own end tag is yet to come.
    else if (this.depthOf([name]) > (this.#blocks.at(-1) ?? 0)) this.#close([name], SCOPES);
  }

  #add(element: Element): void {
    if (++this.#count > MAX_ELEMENTS) {
      throw new Failure(`the page has more than ${MAX_ELEMENTS} elements; pass raw=true`);
    }
    this.append(element);
  }

  #push(element: Element): void {
    const depth = this.#stack.length;
    if (depth > MAX_DEPTH) {
      throw new Failure(`the page nests elements more than ${MAX_DEPTH} deep; pass raw=true`);
    }
    if (!this.#depths.has(element.name)) this.#depths.set(element.name, []);
    this.#depths.get(element.name)!.push(depth);
    if (BLOCK.has(element.name)) this.#blocks.push(depth);
    this.#stack.push(element);
  }

  /**
   * Closes an element, and goes on with the blocks that are open in it, as a browser does with
   * `<a><div></a></div>`. Were they closed, their end tags would close the blocks around them.
   * https://html.spec.whatwg.org/multipage/parsing.html#adoption-agency-algorithm
   */
  #closeAroundBlocks(name: string): void {
    const depth = this.depthOf([name]);
    if (depth === 0 || depth < this.depthOf(SCOPES)) return;
    const [closed, ...inner] = this.#stack.slice(depth);
    // A block that is moved must stay in whatever hides it.
    const moved = inner.slice(0, inner.findLastIndex((one) => BLOCK.has(one.name)) + 1);
    for (const at of moved.keys()) this.#stack[depth + at].children.pop();
    this.#close([name], []);
    for (const element of moved) {
      const { children } = element;
      element.children = [];
      this.#add(element);
      this.#push(element);
      this.#add(withChildren(closed, children));
    }
  }

  // https://html.spec.whatwg.org/multipage/syntax.html#optional-tags
  #closeImplied(name: string): void {
    if (BLOCK.has(name)) this.#close(["p"], PARAGRAPH_SCOPES);
    if (name === "a" || name === "button") this.end(name);
    else if (name === "li") this.#close([name], [...SCOPES, "ul", "ol", "menu"]);
    else if (name === "dt" || name === "dd") this.#close(["dt", "dd"], [...SCOPES, "dl"]);
    else if (name !== "table" && TABLE_PART.has(name)) {
      this.#close(["td", "th", "caption"], ["table", "template"]);
      if (name === "td" || name === "th") return;
      this.end("tr");
      if (name !== "tr") this.#close(["thead", "tbody", "tfoot"], ["table", "template"]);
    }
  }

  /** Closes the innermost of `names`, unless one of `barriers` is open inside it. */
  #close(names: string[], barriers: string[]): void {
    const depth = this.depthOf(names);
    if (depth === 0 || depth < this.depthOf(barriers)) return;
    while (this.#stack.length > depth) this.#depths.get(this.#stack.pop()!.name)!.pop();
    while (this.#blocks.at(-1)! >= depth) this.#blocks.pop();
  }
}

/**
 * Parses a page, leaving out comments. Only htmlparser2's tokenizer is used: its parser scans the
 * stack for each end tag, and nests `<li><p>a<li><p>b` where a browser sees two items.
 */
export async function parse(html: string, { xhtml = false } = {}): Promise<Element> {
  const { Tokenizer } = await import("htmlparser2");
  const open = new OpenElements();
  const none: ReadonlyMap<string, string> = new Map();
  const nameAt = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const ignore = (): void => {};
  let attributes: Map<string, string> | undefined;
  let name = "", attribute = "", value = "";

  const inXml = (): boolean => xhtml || open.depthOf(["svg", "math"]) > 0;

  function startTag(selfClosing: boolean): void {
    // These three only wrap the page, which may hide them until a script has run.
    if (name === "html" || name === "head" || name === "body") return;
    const isEmpty = selfClosing && (name === "svg" || name === "math" || inXml());
    open.start(withChildren({ name, attributes: attributes ?? none }, []), isEmpty);
  }

  const callbacks: TokenizerCallbacks = {
    onopentagname(start: number, end: number): void {
      name = nameAt(start, end);
      attributes = undefined;
    },
    onattribname: (start, end) => attribute = nameAt(start, end),
    onattribdata: (start, end) => value += html.slice(start, end),
    onattribentity: (point) => value += String.fromCodePoint(point),
    onattribend(): void {
      attributes ??= new Map();
      if (!attributes.has(attribute)) attributes.set(attribute, value);
      value = "";
    },
    onopentagend: () => startTag(false),
    onselfclosingtag: () => startTag(true),
    onclosetag: (start, end) => open.end(nameAt(start, end)),
    ontext: (start, end) => open.append(html.slice(start, end)),
    ontextentity: (point) => open.append(String.fromCodePoint(point)),
    isInForeignContext: inXml,
    oncdata: (start, end, closer) => inXml() && open.append(html.slice(start, end - closer)),
    oncomment: ignore,
    ondeclaration: ignore,
    onprocessinginstruction: ignore,
    onend: ignore,
  };
  const tokenizer = new Tokenizer({}, callbacks);
  tokenizer.write(html);
  tokenizer.end();
  return open.root;
}

/** The outermost descendants that match, in document order. */
export function findAll(root: Element, matches: (element: Element) => boolean): Element[] {
  const found: Element[] = [];
  function visit({ children }: Element): void {
    for (const child of children) {
      if (typeof child === "string") continue;
      if (matches(child)) found.push(child);
      else visit(child);
    }
  }
  visit(root);
  return found;
}

/** Calls `see` with every descendant, in document order. */
export function walk(root: Element, see: (element: Element, parent: Element) => void): void {
  for (const child of root.children) {
    if (typeof child === "string") continue;
    see(child, root);
    walk(child, see);
  }
}

export function elementsIn({ children }: Element): Element[] {
  return children.filter((child) => typeof child !== "string");
}

/** The text of an element with its whitespace, and a line for each `<br>` or block. */
export function textOf(root: Element): string {
  const parts: string[] = [];
  function visit(node: Node): void {
    if (typeof node === "string") return void (node && parts.push(node));
    if (node.name === "br") parts.push("\n");
    node.children.forEach(visit);
    if (BLOCK.has(node.name) && !parts.at(-1)?.endsWith("\n")) parts.push("\n");
  }
  root.children.forEach(visit);
  return parts.join("");
}

export function isHeading({ name }: Element): boolean {
  return HEADINGS.includes(name);
}

/** A copy that lacks the elements that `drops` picks. It shares what is unchanged, and all code. */
export function without(
  root: Element,
  drops: (element: Element, parent: Element) => boolean,
): Element {
  if (root.name === "pre") return root;
  let children: Node[] | undefined;
  for (let at = 0; at < root.children.length; at++) {
    const child = root.children[at];
    const kept = typeof child === "string"
      ? child
      : drops(child, root)
      ? ""
      : without(child, drops);
    if (kept !== child) (children ??= [...root.children])[at] = kept;
  }
  return children ? withChildren(root, children) : root;
}
