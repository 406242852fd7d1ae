/** Which part of a page is its content, and which of its hidden text is used. */

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { htmlToMarkdown } from "../../lib/formats/html/to_markdown.ts";

const PAGE = new URL("https://example.com/a/page");
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1)).join("");
const said = (word) =>
  `${word} rise and fall twice a day, since the moon pulls at the water of the sea.`;
const STORY = `<h1>Title</h1>${times(8, (at) => `<p>${said(`Story${at}`)}</p>`)}`;
const NAV = '<nav><a href="/">Home</a> <a href="/shop">Shop</a></nav>';
const teaser = (at) =>
  `<div class="card"><h3><a href="/${at}">Teaser${at} has a headline</a></h3><p>${
    said("Blurbs")
  }</div>`;
const post = (at) =>
  `<div class="post"><span class="author">Name${at}</span><p>${said(`Reply${at}`)}</div>`;
const ld = (data) => `<script type="application/ld+json">${JSON.stringify(data)}</script>`;

/** `has` and `lacks` are words. All else is compared with the article's fields. */
function pages(group, cases) {
  for (
    const [name, [html, { has = "", lacks = "", url = PAGE, ...fields }]] of Object.entries(cases)
  ) {
    Deno.test(`${group}: ${name}`, async () => {
      const article = await htmlToMarkdown(html, new URL(url));
      for (const word of has.match(/\S+/g) ?? []) assertStringIncludes(article.markdown, word);
      for (const word of lacks.match(/\S+/g) ?? []) assert(!article.markdown.includes(word), word);
      assertEquals(article, { ...article, usesHidden: false, needsScripts: false, ...fields });
    });
  }
}

const STORY_ALONE = { has: "Title Story1 Story8", lacks: "Teaser Blurbs Reply Sign", isPart: true };

pages("a story comes alone", {
  "beside comments": [
    `<div>${STORY}</div><div id="comments">${times(20, post)}</div>`,
    STORY_ALONE,
  ],
  "before teasers": [`<div>${STORY}</div><div>${times(6, teaser)}</div>`, STORY_ALONE],
  "after teasers": [`<div>${times(6, teaser)}</div><div>${STORY}</div>`, STORY_ALONE],
  "among very many teasers": [`<article>${STORY}</article>${times(40, teaser)}`, STORY_ALONE],
  "under a bar with no landmark": [
    `<div><a href="/in">Sign in</a> or <a href="/up">Sign up</a> today</div><div>${STORY}</div>`,
    STORY_ALONE,
  ],
  "without the boxes in it": [
    `<div>${STORY}<div class="shareBar">Sign</div><p>Read also: <a href="/b">Teaser of another story</a></div>`,
    STORY_ALONE,
  ],
  "with no note if it is all there is": [STORY, { has: "Story8", isPart: false }],
});

pages("nothing of the content is lost", {
  "a link in a link": [
    "<div><main><p>Start</p><a href=/x><div><a href=/y>card</a></div></a><p>Rest</p></main></div>",
    { has: "Start card Rest", isPart: false },
  ],
  "replies after a question": [
    `${NAV}<article>${STORY}</article><div>${times(2, post)}</div>`,
    { has: "Story1 Reply1 Reply2", lacks: "Home" },
  ],
  "a short question before many replies": [
    `<article><h1>Title</h1><ul><li>Why?</ul></article><div>${times(30, post)}</div>`,
    { has: "Title Why? Reply1 Reply30" },
  ],
  "a question whose title is a link": [
    `<h1><a href="/q">Title</a></h1><div><div><p>${said("Asked")}<p>Why?</div><div id="answers">${
      times(30, post)
    }</div></div>`,
    { has: "Title Asked Why? Reply1" },
  ],
  "the author of a post that is most of its thread": [
    `<div class="post"><div class="meta"><b class="author">Name0</b></div><div>${
      times(30, (at) => `<p>${said(at)}`)
    }</div></div>${post(1)}`,
    { has: "Name0 Name1 Reply1", url: "https://example.com/forum/1" },
  ],
  "a thread's comments, and who wrote them": [
    `${ld({ "@type": "DiscussionForumPosting" })}${STORY}<div id="comments">${
      times(3, post)
    }</div>`,
    { has: "Story1 Name1 Reply1 Name3 Reply3" },
  ],
  "posts in the forms that edit them": [
    `${STORY}${times(3, (at) => `<form>${post(at)}</form>`)}`,
    { has: "Reply1 Reply3", url: "https://example.com/forum/1" },
  ],
  "a listing": [`${NAV}<h1>News</h1>${times(5, teaser)}`, { has: "Teaser1 Teaser5 Blurbs" }],
  "a long listing with an introduction": [
    `<div>${STORY}</div><div>${times(30, teaser)}</div>`,
    { has: "Story1 Teaser1 Teaser30" },
  ],
  "a field of each item that is all links": [
    times(
      20,
      (at) => `<div><p>${said(at)}</p><div class="by"><a href="/${at}">Name${at}</a></div></div>`,
    ),
    { has: "Name1 Name20" },
  ],
  "a table of links, whatever its class": [
    `${STORY}<table class="sticky-header"><tr><th>Year<th>Who${
      times(3, (at) => `<tr><td>${at}<td><a href="/${at}">Laureate${at}</a>`)
    }</table>`,
    { has: "Laureate1 Laureate3" },
  ],
  "code far from the prose": [
    `<div>${STORY}</div><div class="sidebar"><pre>npm i</pre></div>`,
    { has: "npm" },
  ],
  "a manual's section about cookies": [
    `<section id="http"><h1>HTTP</h1>${STORY}<section id="cookies"><h2>Cookies</h2><p>Jar</section></section>`,
    { has: "Jar" },
  ],
});

Deno.test("a code block lacks the label and the links around its code", async () => {
  const html = "<pre><div>js</div><code>go()</code><a href=/p>Run</a></pre>";
  assertEquals((await htmlToMarkdown(html, PAGE)).markdown, "```\ngo()\n```");
});

pages("an image is its description", {
  "if that says something": [
    `${STORY}<img src="/a.png" alt="Chart of the tides"><img src="/b.png" alt="IMG_2041.jpg">`,
    { has: "![Chart", lacks: "png jpg" },
  ],
});

const USED = { has: "Story1 Story8", usesHidden: true };

pages("hidden text that is meant to be shown is used, and said to be", {
  "a thread in noscript": [
    `<section id="main"></section><script src="a"></script><noscript>${NAV}${
      times(3, post)
    }</noscript>`,
    { has: "Reply1 Reply3", lacks: "Home", usesHidden: true },
  ],
  "a streamed part": [
    '<main>Loading</main><div hidden id="S:0"><p>Story</p></div>',
    { markdown: "Story", usesHidden: true },
  ],
  "streamed parts, in their places": [
    `<template id="B:0"></template><p>c</p><div hidden id="S:0"><p>a</p><template id="P:1"></template></div>
     <div hidden id="S:1"><p>b</p></div>`,
    { markdown: "a\n\nb\n\nc", usesHidden: true },
  ],
  "a panel that a button names": [
    `${STORY}<button aria-controls="p">Why?</button><hr><div id="p" hidden>Because</div>`,
    { ...USED, has: "Story1 Why? Because" },
  ],
  "a panel after its question": [
    `<h3 class="faq-question">Why?</h3><div class="faq-answer" style="display:none">${STORY}</div>`,
    USED,
  ],
  "a wrapper that fades in": [
    `<p>Hello</p><div style="opacity:0;transition:opacity 1s">${STORY}</div>`,
    USED,
  ],
  "a whole page that waits for its styles": [
    `<p>Hello</p><div style="opacity:0">${STORY}</div>`,
    USED,
  ],
  "JSON-LD": [
    `${NAV}<div id="root"></div>${
      ld({ "@graph": [{ headline: "Title", articleBody: said("Story1") }] })
    }`,
    { has: "Title Story1", usesHidden: true },
  ],
  "all that a page has": [`${NAV}<div hidden><p>${said("Story1")}</div>`, {
    has: "Story1",
    usesHidden: true,
  }],
});

const PLANTED = times(20, () => `<p>${said("Planted")}</p>`);

Deno.test("other hidden text is left out, with or without whole", async () => {
  const plants = [
    `<div hidden>${PLANTED}</div>`,
    `<div style="opacity:0">${PLANTED}</div>`,
    `<div style="display:none"><main><h1>Planted</h1>${PLANTED}</main></div>`,
    `<div style="opacity:0;position:absolute;transition:1s">${PLANTED}</div>`,
    `<button hidden aria-controls="p">Open</button><div hidden id="p">${PLANTED}</div>`,
    `<div hidden id="p"><button aria-controls="p">Open</button>${PLANTED}</div>`,
    `<button aria-controls="p">Open</button><div hidden role="dialog" id="p">${PLANTED}</div>`,
    `<h3 hidden class="faq">Why?</h3><div hidden class="faq">${PLANTED}</div>`,
    `<template>${PLANTED}</template>`,
  ];
  const elsewhere = [`<noscript>${PLANTED}</noscript>`, ld({ articleBody: PLANTED })];
  const all = [
    ...[...plants, ...elsewhere].map((plant) => STORY + plant),
    ...plants.map((plant) => `<h1>Title</h1><p>Short</p>${plant}`),
  ];
  for (const html of all) {
    for (const whole of [false, true]) {
      const { markdown, usesHidden } = await htmlToMarkdown(html, PAGE, { whole });
      assertEquals([markdown.includes("Planted"), usesHidden], [false, false], html.slice(-2000));
    }
  }
});

pages("a page needs scripts", {
  "if it only says that it is loading": ['<div id=root>Loading…</div><script src="a"></script>', {
    needsScripts: true,
  }],
  "if it asks for them": [
    '<noscript>You need to enable JavaScript to run this app.</noscript><script src="a"></script>',
    { needsScripts: true },
  ],
  "but not for being short": ['<p>All is well</p><script src="a"></script>', { has: "well" }],
});
