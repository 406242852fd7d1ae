/** Answers in the shape of each search service's. */

export const html = (body, init) =>
  new Response(body, { ...init, headers: { "content-type": "text/html", ...init?.headers } });

export function results(count, first = 1) {
  return Array.from({ length: count }, (_, at) => ({
    title: `Title ${first + at}`,
    url: `https://site.example/${first + at}?a=1&b=%20`,
    snippet: `Snippet ${first + at} & more`,
  }));
}

const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const wrap = (url) => `//duckduckgo.com/l/?uddg=${encodeURIComponent(url)}&amp;rut=1`;

export function duckDuckGoPage(found, { next } = {}) {
  const block = (kind, { title, url, snippet }) =>
    `<div class="result ${kind}"><h2><a class="result__a" href="${wrap(url)}">${escape(title)}</a>
     </h2><a class="result__snippet"><b>${escape(snippet)}</b></a></div>`;
  const ad = { title: "Buy now", url: "https://duckduckgo.com/y.js?ad=1", snippet: "An ad" };
  const list = found.length === 0
    ? '<div class="web-result"><div class="no-results__message">No results.</div></div>'
    : block("result--ad", ad) + found.map((one) => block("web-result", one)).join("");
  const form = next
    ? `<form><input type="submit" value="Next"><input type="hidden" name="s" value="${next}">
       <input type="hidden" name="vqd" value="4-token"></form>`
    : "";
  return html(`<!doctype html><body><div id="links">${list}${form}</div></body>`);
}

export function duckDuckGoChallenge(status = 202) {
  const form = '<form id="challenge-form"><div class="anomaly-modal__title">Bots</div></form>';
  return html(form, { status });
}

export function searxngPage(found) {
  return Response.json({
    results: found.map(({ title, url, snippet }) => ({ title, url, content: snippet })),
    unresponsive_engines: [],
  });
}

export function bravePage(found, { next } = {}) {
  const results = found.map(({ title, url, snippet }) => (
    { title, url, description: `<strong>${escape(snippet)}</strong>` }
  ));
  return Response.json({
    type: "search",
    query: { more_results_available: Boolean(next) },
    web: results.length > 0 ? { results } : undefined,
  });
}

export function tavilyPage(found) {
  const results = found.map(({ title, url, snippet }) => (
    { title, url, content: snippet, score: 0.5, raw_content: null }
  ));
  return Response.json({ query: "q", answer: null, images: [], results, response_time: 1 });
}
