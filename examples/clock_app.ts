// deno run examples/clock_app.ts
import { createServer, defineResource, defineTool, serveStdio } from "@mcp-secure-local/server";

/** The least that an app must do: greet its host, and show the result that the host passes on. */
const PAGE = `<!doctype html><h1></h1><script>
  const tell = (message) => parent.postMessage({ jsonrpc: "2.0", ...message }, "*");
  addEventListener("message", ({ source, data }) => {
    if (source !== parent) return;
    if (data.id === 1 && data.result) tell({ method: "ui/notifications/initialized" });
    if (data.method !== "ui/notifications/tool-result") return;
    document.querySelector("h1").textContent = data.params.content[0].text;
  });
  const appInfo = { name: "clock", version: "1.0.0" };
  const params = { protocolVersion: "2026-01-26", appInfo, appCapabilities: {} };
  tell({ id: 1, method: "ui/initialize", params });
</script>`;

const face = defineResource({
  uri: "ui://clock/face.html",
  name: "face",
  mimeType: "text/html;profile=mcp-app",
  _meta: { ui: { prefersBorder: true } },
  read: () => PAGE,
});

const clock = defineTool({
  name: "clock",
  _meta: { ui: { resourceUri: "ui://clock/face.html" } },
  annotations: { readOnlyHint: true },
  run: () => new Date().toISOString(),
});

await serveStdio(createServer({ name: "clock", version: "1.0.0", features: [face, clock] }));
