/** Web pages, which between them use what the HTML reader knows. */

const PROSE = "The ferry leaves at nine, and it takes about two hours to reach the island. ";

export const ARTICLE = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>Ferries &amp; fares</title><base href="/docs/">
<meta property="og:title" content="Ferries"><meta name="description" content="${PROSE}">
<style>.gone, #x > p { display: none } @media print { nav { visibility: hidden } }</style>
<script type="application/ld+json">{"@graph":[{"@type":"NewsArticle","headline":"Ferries",
"author":[{"name":"Ann"}],"datePublished":"2024-05-02","articleBody":"${PROSE}"}]}</script>
</head><body><header><nav class="menu"><a href="/">Home</a> <a href="a?b=1#c">Fares</a></nav></header>
<div id="cookie-banner" role="dialog">We use cookies <button>Agree</button></div>
<main><article class="post"><h1 id="top">Ferries<a href="#top">¶</a></h1>
<p>${PROSE.repeat(4)}<b>Bold <i>both</i></b>, <code>a \`b\`</code>, H<sub>2</sub>O<sup>3</sup><br>
<del>old</del> <q>said</q> <ruby>島<rt>shima</rt></ruby> &#x1F6A2; <time>9:00</time></p>
<ol start="3" reversed type="a"><li value="7">One<ul><li><input type="checkbox" checked>Two</ul></ol>
<dl><dt>Fare<dd>12</dl><blockquote><p>${PROSE}</p></blockquote><hr>
<pre class="language-js"><code><span>let a = 1;</span>\n\`\`\`\n</code></pre>
<table><caption>Fares</caption><thead><tr><th colspan="2">Who</th><th>Price</th></tr></thead>
<tr><td rowspan="2">Adult</td><td>One | way</td><td><table><tr><td>12</td></tr></table></td></tr>
<tr><td><p>Return</p><ul><li>Same day</li></ul></td><td>20</td></tr></table>
<figure><picture><img src="a.png" srcset="b.png 2x" alt="A [boat]" width="1"></picture>
<figcaption>The boat</figcaption></figure><svg><title>Map</title><text>North</text></svg>
<math alttext="x^2"><semantics><mfrac><mi>x</mi><msup><mn>2</mn><mi>n</mi></msup></mfrac>
<annotation encoding="application/x-tex">x^2</annotation></semantics></math>
<details><summary>More</summary>${PROSE}</details><p class="gone">Gone</p>
<p hidden>Hidden</p><p style="font-size: 0; opacity: 0" aria-hidden="true">Unseen</p>
<form><label>To <select><option selected>Isle</option></select></label><textarea>a</textarea></form>
</article><section class="comments"><div class="comment"><p>${PROSE}</p></div></section></main>
<aside><h2>Related</h2><a href="/1">One</a></aside><footer>© 2024</footer></body></html>`;

export const APPLICATION = `<html><head><meta content="text/html; charset=windows-1252">
<title>App</title></head><body><div id="root"><template id="B:0"></template>Loading</div>
<noscript><p>Turn JavaScript on</p></noscript><div hidden id="S:0"><h2>Late</h2>${PROSE}</div>
<x-card><template shadowrootmode="open"><slot name="a"></slot></template><p slot="a">In</p></x-card>
<script id="__NEXT_DATA__" type="application/json">{"props":{"body":"<p>${PROSE}</p>"}}</script>
<script>$RC("B:0","S:0")</script><iframe srcdoc="<p>Inner</p>" title="Frame"></iframe></body></html>`;
