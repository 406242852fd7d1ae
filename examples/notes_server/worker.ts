import { serveWorker } from "@mcp-secure-local/server";
import { features } from "./features.ts";

serveWorker(features);
