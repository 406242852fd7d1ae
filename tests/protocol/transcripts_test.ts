/**
 * Plays `transcripts/*.txt` to the real process. After `>` is a line to send. After `<` is the next
 * message that must come back; it may have members that the transcript leaves out.
 */

import { assertEquals, assertObjectMatch } from "@std/assert";
import { meta } from "../support/peer.ts";
import { eachWall } from "../support/scene.ts";

const FOLDER = new URL("transcripts/", import.meta.url);

for (const { name } of Deno.readDirSync(FOLDER)) {
  eachWall(`the transcript ${name}`, async (scene) => {
    const client = scene.spawn([scene.folder({ "a.txt": "hello" })]);
    const transcript = Deno.readTextFileSync(new URL(name, FOLDER));
    for (const line of transcript.replaceAll("META", JSON.stringify(meta())).split(/\r?\n/)) {
      if (line.startsWith(">")) client.raw(`${line.slice(2)}\n`);
      if (!line.startsWith("<")) continue;
      assertObjectMatch({ sent: await client.take() }, { sent: JSON.parse(line.slice(2)) }, line);
    }
    assertEquals([(await client.finish()).code, client.heard], [0, []]);
  });
}
