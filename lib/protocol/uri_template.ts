/** Matches URIs against RFC 6570 templates: the reverse of the expansion that the RFC defines. */

interface Variable {
  name: string;
  explode: boolean;
}

interface Expression {
  operator: string;
  variables: Variable[];
}

interface Style {
  prefix: string;
  separator: string;
  /** Values are written as `name=value`. */
  named: boolean;
  /** The characters that end the expression. */
  stops: string;
}

const STYLES: Record<string, Style> = {
  "": { prefix: "", separator: ",", named: false, stops: "/?#" },
  "+": { prefix: "", separator: ",", named: false, stops: "" },
  "#": { prefix: "#", separator: ",", named: false, stops: "" },
  ".": { prefix: ".", separator: ".", named: false, stops: "/?#" },
  "/": { prefix: "/", separator: "/", named: false, stops: "?#" },
  ";": { prefix: ";", separator: ";", named: true, stops: "/?#" },
  "?": { prefix: "?", separator: "&", named: true, stops: "#" },
  "&": { prefix: "&", separator: "&", named: true, stops: "#" },
};

export type UriMatcher = (uri: string) => Record<string, string> | undefined;

/** Throws a `TypeError` if the template is malformed. A list's items are joined by commas. */
export function compileUriTemplate(template: string): UriMatcher {
  const parts = template.split(/(\{[^{}]*\})/).filter(Boolean).map((part) => {
    const expression = part.match(
      /^\{([+#./;?&]?)([\w.%]+(?:\*|:\d+)?(?:,[\w.%]+(?:\*|:\d+)?)*)\}$/,
    );
    if (expression) return parseExpression(expression[1], expression[2]);
    if (!/[{}]/.test(part)) return part;
    throw new TypeError(`Cannot use the URI template "${template}": "${part}" is not RFC 6570`);
  });
  return (uri) => {
    const found = matchParts(parts, uri);
    return found && Object.fromEntries(found);
  };
}

function parseExpression(operator: string, list: string): Expression {
  const variables = list.split(",").map((spec) => ({
    name: spec.replace(/[*:].*/, ""),
    explode: spec.endsWith("*"),
  }));
  return { operator, variables };
}

type Bindings = [name: string, value: string][];

/** Tries the shortest text for each expression first. Dead ends are remembered, to bound the work. */
function matchParts(parts: (string | Expression)[], uri: string): Bindings | undefined {
  const deadEnds = new Set<string>();

  function matchFrom(index: number, start: number): Bindings | undefined {
    if (index === parts.length) return start === uri.length ? [] : undefined;
    const part = parts[index];
    if (typeof part === "string") {
      return uri.startsWith(part, start) ? matchFrom(index + 1, start + part.length) : undefined;
    }
    if (deadEnds.has(`${index} ${start}`)) return undefined;
    const { prefix, stops } = STYLES[part.operator];
    const last = uri.startsWith(prefix, start) ? uri.length : start;
    for (let end = start; end <= last; end++) {
      if (end > start + prefix.length && stops.includes(uri[end - 1])) break;
      const rest = matchFrom(index + 1, end);
      const own = rest && bind(part, uri.slice(start, end));
      if (own) return [...own, ...rest];
    }
    deadEnds.add(`${index} ${start}`);
  }

  return matchFrom(0, 0);
}

function bind({ operator, variables }: Expression, text: string): Bindings | undefined {
  const { prefix, separator, named } = STYLES[operator];
  // An expression with a prefix vanishes when it has no value. One without must have a value.
  if (text === "") return prefix === "" ? undefined : [];
  const items = text.slice(prefix.length).split(separator);
  const values = new Map<string, string[]>();
  for (const [at, item] of items.entries()) {
    const variable = named
      ? variables.find(({ name }) => name === item.split("=", 1)[0])
      : variables[Math.min(at, variables.length - 1)];
    if (!variable) return undefined;
    const earlier = values.get(variable.name) ?? [];
    if (earlier.length > 0 && separator === "/" && !variable.explode) return undefined;
    earlier.push(named ? item.slice(variable.name.length + 1) : item);
    values.set(variable.name, earlier);
  }
  try {
    return variables.filter(({ name }) => values.has(name)).map(({ name, explode }) => {
      const glue = explode || named ? "," : separator;
      return [name, decodeURIComponent(values.get(name)!.join(glue))];
    });
  } catch {
    return undefined;
  }
}
