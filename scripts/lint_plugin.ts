/** Tools reach files and the network through their handles alone. This rule keeps it so. */

const TOOL_CODE = /(?:^|[/\\])tools(?:[/\\]shared)?[/\\]\w+(?<!_test)\.ts$/;
const AMBIENT = /^(?:Deno|fetch|process|globalThis|self|WebSocket|Worker|EventSource)$/;
const HINT = 'Declare the capability in "needs", and use the handle in the context';

const plugin: Deno.lint.Plugin = {
  name: "sandbox",
  rules: {
    "handles-only": {
      create(context): Deno.lint.LintVisitor {
        if (!TOOL_CODE.test(context.filename)) return {};
        const report = (node: Deno.lint.Node, name: string): void =>
          context.report({ node, message: `A tool may not use ${name}`, hint: HINT });
        return {
          Identifier(node): void {
            if (AMBIENT.test(node.name) && !isMemberName(node)) report(node, node.name);
          },
          ImportDeclaration(node): void {
            if (node.source.value.startsWith("node:")) report(node, node.source.value);
          },
        };
      },
    },
  },
};

/** As in `network.fetch` and `{ fetch: true }`, which name no global. */
function isMemberName({ parent, range: [start] }: Deno.lint.Identifier): boolean {
  if (parent.type === "MemberExpression") return parent.property.range[0] === start;
  return parent.type === "Property" && !parent.shorthand && parent.key.range[0] === start;
}

export default plugin;
