import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { Failure } from "../../lib/base/failure.ts";
import { htmlToMarkdown, visibleText } from "../../lib/formats/html/to_markdown.ts";

const PAGE = new URL("https://example.com/docs/page.html");
const PROSE = "Tides rise and fall twice a day. ".repeat(10).trim();
const LINKS = '<a href="/">Home</a> <a href="/shop">Shop</a>';

async function convert(html: string) {
  return (await htmlToMarkdown(html, PAGE)).markdown;
}

function converts(group: string, cases: Record<string, [html: string, markdown: string]>) {
  for (const [name, [html, markdown]] of Object.entries(cases)) {
    Deno.test(`html ${group}: ${name}`, async () => assertEquals(await convert(html), markdown));
  }
}

converts("text", {
  "an empty page": ["", ""],
  "headings and paragraphs": ["<h1>A<br>b</h1><p>c\n  d<p>e<hr>", "# A b\n\nc d\n\ne\n\n---"],
  "entities": ["a&nbsp;&lt;b&gt; &amp; &#x1F30A;", "a <b> & 🌊"],
  "line breaks": ["a<br>b<br><br><br>c", "a\nb\n\nc"],
  "spaces move outside marks": ["a<b> b </b><i></i><i>c</i><i>d</i>", "a **b** *cd*"],
  "marks nest once": ["<b>a <strong>b</strong> <del>c</del></b>", "**a b ~~c~~**"],
  "powers": ["2<sup>31</sup>", "2^31"],
  "indices": ["NH<sub>3</sub> x<sub>max</sub> <sub>small print</sub>", "NH₃ x_(max) small print"],
  "struck out by a style": ["<span style='text-decoration:line-through'>9</span>7", "~~9~~7"],
  "punctuation is not escaped": ["snake_case * [1] C:\\tmp #2", "snake_case * [1] C:\\tmp #2"],
  "false structure is escaped": ["<p># a<p>```<p>&gt; b", "\\# a\n\n\\```\n\n\\> b"],
  "quotes": ["a<blockquote><p>b<p>c</blockquote>d", "a\n\n> b\n>\n> c\n\nd"],
  "an accordion heading": ["<h2><button>Why?</button></h2>", "## Why?"],
});

converts("lists", {
  "nested": ["<ol start=9><li>a<li>b<ul><li>c</ul><li>d</ol>", "9. a\n10. b\n    - c\n11. d"],
  "letters and Roman numerals": [
    "<ol type=A start=2><li>a<ol type=i start=4><li>b<li>c</ol><li>d</ol>",
    "B. a\n   iv. b\n   v. c\nC. d",
  ],
  "backwards, and out of turn": ["<ol reversed><li>a<li>b<li value=9>c</ol>", "3. a\n2. b\n9. c"],
  "numbered by a style": [
    "<style>.r{list-style-type:upper-roman}</style><ol class=r><li>a<li style='list-style:lower-alpha'>b</ol>",
    "I. a\nb. b",
  ],
  "numbers that a style turns off": ["<ol style='list-style:none'><li>a</ol>", "1. a"],
  "a sublist beside its item": ["<ul><li>a</li><ul><li>b</ul></ul>", "- a\n  - b"],
  "unclosed paragraphs": ["<ul><li><p>a<li><p>b</ul>", "- a\n\n- b"],
  "an empty item": ["<ul><li></li><li>a</ul>b", "- a\n\nb"],
  "code in an item": ["<ul><li>a<pre>b\n  c</pre></ul>", "- a\n\n  ```\n  b\n    c\n  ```"],
  "definitions": ["<dl><dt>a<dd>b<dt>c<dd>d</dl>", "a\n\nb\n\nc\n\nd"],
});

converts("code", {
  "whitespace and language": [
    '<pre><code class="language-py">\r\nif a:\r\n\t<b>b</b> &lt; 1\n\n\n  c\n</code></pre>',
    "```py\nif a:\n\tb < 1\n\n\n  c\n```",
  ],
  "an element for each line": [
    "<pre><div>a</div><div> b</div>c<br>d</pre>",
    "```\na\n b\nc\nd\n```",
  ],
  "a fence inside": ["<pre>```\na</pre>", "````\n```\na\n````"],
  "inline": ["<code>a_b</code> <code>`c`</code>", "`a_b` `` `c` ``"],
  "linked": ['<code><a href="/f">f()</a></code>', "[`f()`](https://example.com/f)"],
});

converts("links", {
  "relative": ['<a href="../a b?x&amp;y">c</a>', "[c](https://example.com/a%20b?x&y)"],
  "a base": ['<base href="/v2/"><a href="a">b</a>', "[b](https://example.com/v2/a)"],
  "an unusable base": ['<base href="data:,"><a href="a">b</a>', "[b](https://example.com/docs/a)"],
  "other schemes": [
    '<a href=" Java\tScript:f()">a</a> <a href="data:,x">b</a> <a href="http://[">c</a>',
    "a b c",
  ],
  "a stray parenthesis": ['<a href="/a)">b</a>', "[b](https://example.com/a%29)"],
  "around a heading": ['<a href="/a"><h2>b</h2></a>', "## [b](https://example.com/a)"],
  "a permalink": ['<h2>a<a href="#a">¶</a></h2>', "## a"],
  "images": [
    '<img src="/a.png" alt="A"> <img src="/b.png"> <img src="data:,x" alt="C">',
    "![A] ![C]",
  ],
});

converts("tables", {
  "a caption, pipes and lines": [
    "<table><caption>T</caption><thead><th>a<th>b<tbody><tr><td>c|d<td><p>e<p>f</table>",
    "T\n\n| a | b |\n| --- | --- |\n| c\\|d | e<br>f |",
  ],
  "no header": [
    "<table><tr><th>a<td>b<tr><th>c<td>d</table>",
    "|  |  |\n| --- | --- |\n| a | b |\n| c | d |",
  ],
  "spans": [
    "<table><tr><th colspan=2>a<th>b<tr><td rowspan=2>c<td>d<td>e<tr><td>f<td>g</table>",
    "| a |  | b |\n| --- | --- | --- |\n| c | d | e |\n|  | f | g |",
  ],
  "layout": ["<table><tr><td><h1>a</h1><td>b<tr><td>c<td>d</table>", "# a\n\nb\n\nc\n\nd"],
});

Deno.test("html: hidden text, scripts and controls are dropped", async () => {
  const styles = [
    "DISPLAY : None !important; display: block",
    "display:/* */none",
    "visibility:hidden",
    "opacity:0.0",
    "font-size:0",
    "position:absolute;left:-9999px",
    "text-indent:-100em",
    "height:0;overflow:hidden",
    "clip:rect(0, 0, 0, 0)",
  ];
  const sheets = [
    ".a{display:none}",
    "h1, #b{opacity:0}",
    "div.a{font-size:0}",
    ".c.a{visibility:hidden}",
    ".a{position:absolute}.c{top:-5000px}",
    "#b{display:none}.a{display:block}",
    '@import "x";p::after{content:"{"}/* { */@media screen{.a{display:none}}',
  ];
  const tags = ["script", "style", "template", "noscript", "textarea", "select", "button", "svg"];
  const cases = [
    ...styles.map((style) => `<div style="${style}"><b>secret</b></div>`),
    ...sheets.map((css) => `<div class="a c" id=b><b>secret</b></div><style>${css}</style>`),
    ...tags.map((tag) => `<${tag}>secret</${tag}>`),
    "<div hidden>secret</div>",
    "<div hidden/>secret</div>",
    "<div hidden><table><td></div>secret</table></div>",
    '<div aria-hidden="true">secret</div>',
    "<main hidden>secret</main>",
    "<pre><span hidden>secret</span></pre>",
    '<input value="secret"><!-- secret -->',
    "\u{e0073}\u{e0065}\u200b",
  ];
  for (const html of cases) assertEquals(await convert(`<p>shown</p>${html}`), "shown", html);
});

Deno.test("html: text that only seems hidden is kept", async () => {
  for (
    const html of [
      '<p aria-hidden="false" style="opacity:0.5;font-size:0.8em;margin-left:-2px">shown',
      "<style>@media print{.a{display:none}}</style><p class=a>shown",
      "<style media=print>.a{display:none}</style><p class=a>shown",
      "<style>.b .a, .a::after, .a:hover, div.a{display:none}</style><p class=a>shown",
      "<style>.a.on{display:block}.a{display:none}</style><p class='a on'>shown",
      "<style>.a{display:none}</style><p class=a style='display:block'>shown",
      "<style>.a{display:none}@media (min-width:9em){.w\\:b{display:flex}}</style><p class='a w:b'>shown",
      "<noscript><style>.a{display:none}</style></noscript><p class=a>shown",
      '<div style="font-size:0">secret<p style="font-size:1rem">shown',
      '<div style="visibility:hidden">secret<p style="visibility:visible">shown',
      '<body style="opacity:0"><form><svg><path/><title/></svg>shown</form>',
    ]
  ) assertEquals(await convert(html), "shown", html);
});

converts("main content", {
  "a landmark": [`<p>Sale!</p><main><nav>${LINKS}</nav>${PROSE}</main><p>Legal`, PROSE],
  "a lone article": [`<p>Sale!</p><article>${PROSE}</article>`, PROSE],
  "several articles": [`<article>${PROSE}</article><article>Reply</article>`, `${PROSE}\n\nReply`],
  "no landmark": [
    `<header>${LINKS}</header><ul class="top-nav">${LINKS}</ul>${PROSE}<footer>Legal</footer>`,
    PROSE,
  ],
  "a misleading name": [`<div id="menu">Soup</div>${PROSE}`, `Soup\n\n${PROSE}`],
  "a nearly empty landmark": [`<nav>${LINKS}</nav><main>Hi</main>${PROSE}`, `Hi\n\n${PROSE}`],
  "the whole page as a last resort": [`<nav>${PROSE}<p hidden>secret</nav><main></main>`, PROSE],
});

Deno.test("html: the title is the page's own, or its first visible heading", async () => {
  const titleOf = async (html: string) => (await htmlToMarkdown(html, PAGE)).title;
  assertEquals(await titleOf("<title> A &amp;\n B </title><h1>C</h1>"), "A & B");
  assertEquals(await titleOf("<svg><title>A</title></svg><h1 hidden>B</h1><h1>C</h1>"), "C");
  assertEquals(await titleOf("<p>A"), "");
});

Deno.test("html: nesting up to the limit converts, with a bounded indent", async () => {
  for (const tags of ["<div>", "<blockquote>", "<b>", "<ul>", "<li><ol>", "<table><tr><td>"]) {
    const markdown = await convert(`${tags.repeat(510 / (tags.split("<").length - 1))}deep`);
    assertStringIncludes(markdown, "deep");
    assert(markdown.length < 60, tags);
  }
});

Deno.test("html: unclosed items and cells do not count as nesting", async () => {
  assertStringIncludes(await convert(`<ol>${"<li><p><font>a".repeat(1000)}`), "1000. a");
  assertStringIncludes(
    await convert(`<table>${"<tr><td><b>a<td>b".repeat(1000)}`),
    "| **a** | b |",
  );
});

Deno.test("html: huge spans do not inflate a table", async () => {
  const row = "<tr><td colspan=999999999 rowspan=999999999>a<td colspan=-1>b";
  assert((await convert(`<table>${row.repeat(10)}`)).length < 2000);
});

Deno.test("html: a page beyond a limit is refused with a way out", async () => {
  const pages = {
    "deep; pass raw=true": "<div>".repeat(100_000),
    "elements; pass raw=true": "<br>".repeat(500_001),
    "as Markdown; pass raw=true": `<a href="/${"a".repeat(100_000)}">${"b<br>".repeat(1000)}`,
  };
  for (const [message, html] of Object.entries(pages)) {
    await assertRejects(() => convert(html), Failure, message);
  }
});

Deno.test("html: a mail or a chapter gives all that it shows", async () => {
  const body = `<nav><a href="a.html">One</a></nav><main>${PROSE}</main><p hidden>secret</p>`;
  assertEquals(await visibleText(body), `One\n\n${PROSE}`);
  const chapter = '<title/><script src="a"/><p hidden=""/><p>a&nbsp;<![CDATA[<b>]]></p>';
  assertEquals(await visibleText(chapter, { xhtml: true }), "a <b>");
});
