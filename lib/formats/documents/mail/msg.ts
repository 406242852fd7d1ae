/** A mail, an appointment or a contact as Outlook saves it. The ids are those of MS-OXPROPS. */

import { Failure } from "../../../base/failure.ts";
import { type Budget, damaged } from "../budget.ts";
import { openCompound } from "../compound_file.ts";
import type { Member, Reader } from "../reader.ts";
import { decodeLabelled } from "./charset.ts";
import { fullest, htmlBody, showFields } from "./message.ts";
import { Properties } from "./properties.ts";
import { rtfBody } from "./rtf_body.ts";

export const reader: Reader = {
  blocks: (bytes, budget) => blocksOf(open(bytes, budget), budget),

  async members(source, budget) {
    const members: Member[] = [];
    for (const attachment of open(source.read(0, source.size), budget).children("attach")) {
      const name = await attachment.text(0x3707, 0x3704, 0x3001) ?? "unnamed";
      const item = attachment.item();
      const bytes = attachment.bytes(0x3701);
      members.push({
        name,
        size: bytes?.length,
        remark: item ? "an attached item" : bytes ? undefined : "only a link or an object",
        bytes: async () => bytes ?? new TextEncoder().encode(await attachedText(item, budget)),
      });
      await budget.checkpoint();
    }
    return members;
  },
};

function open(bytes: Uint8Array, budget: Budget): Properties {
  const file = openCompound(bytes, budget);
  if (!file.paths.includes("__properties_version1.0")) throw damaged("it holds no Outlook item");
  return new Properties(file, { folder: "" });
}

/** An attached item is no file of its own, so its text stands for it. */
async function attachedText(item: Properties | undefined, budget: Budget): Promise<string> {
  if (!item) return "[Its content is not a file in this mail; open it in Outlook]\n";
  const more = item.children("attach").length > 0 &&
    "[It has attachments of its own; save it from Outlook to read them]";
  return `${[...await blocksOf(item, budget), more].filter(Boolean).join("\n\n")}\n`;
}

async function blocksOf(item: Properties, budget: Budget): Promise<string[]> {
  const recipients: string[][] = [[], [], [], []];
  for (const one of item.children("recip")) {
    recipients[(one.number(0x0c15) ?? 1) & 3].push(await mailbox(one, 0x3001, [0x39fe, 0x3003]));
  }
  const kind = await item.text(0x001a) ?? "IPM.Note";
  const fields = {
    From: await mailbox(item, 0x0042, [0x5d02, 0x0065]) ||
      await mailbox(item, 0x0c1a, [0x5d01, 0x0c1f]),
    To: recipients[1].join(", ") || await item.text(0x0e04),
    Cc: recipients[2].join(", ") || await item.text(0x0e03),
    Bcc: recipients[3].join(", "),
    Date: item.time(0x0039) ?? item.time(0x0e06),
    Subject: await item.text(0x0037),
    "Message-ID": await item.text(0x1035),
    ...!/^IPM\.Note/i.test(kind) && await otherFields(item, kind),
  };
  const body = /SMIME$/i.test(kind)
    ? "[The body is encrypted or sealed; open it in a mail program and save its text]"
    : await bodyOf(item, budget);
  return [showFields(fields, budget), budget.text(body)];
}

/** Those of an appointment, a task or a contact. */
async function otherFields(
  item: Properties,
  kind: string,
): Promise<Record<string, string | undefined>> {
  return {
    Kind: `${kind.replace(/^IPM\./, "")} (only its main fields are shown)`,
    Start: item.time(item.idOf(0x820d)) ?? item.time(0x0060),
    End: item.time(item.idOf(0x820e)) ?? item.time(0x0061),
    Repeats: await item.text(item.idOf(0x8232)),
    Location: await item.text(item.idOf(0x8208)),
    Due: item.time(item.idOf(0x8105)),
    Company: await item.text(0x3a16),
    Title: await item.text(0x3a17),
    Email: await item.text(item.idOf(0x8083)),
    Phone: await item.text(0x3a08, 0x3a09),
    Mobile: await item.text(0x3a1c),
    Address: await item.text(0x3a15),
  };
}

async function mailbox(owner: Properties, nameId: number, addressIds: number[]): Promise<string> {
  const name = await owner.text(nameId) ?? "";
  const address = await owner.text(...addressIds) ?? "";
  // Exchange's own addresses mean nothing to a person.
  if (!address.includes("@") || name.includes(address)) return name;
  return name ? `${name} <${address}>` : address;
}

async function bodyOf(item: Properties, budget: Budget): Promise<string> {
  const stored = item.bytes(0x1013);
  const html = stored
    ? await decodeLabelled(stored, String(item.number(0x3fde)))
    : await item.text(0x1013);
  const plain = (await item.text(0x1000))?.trimEnd();
  const rtf = item.bytes(0x1009);
  const formatted = html
    ? await htmlBody(html)
    : rtf && await rtfBody(rtf, budget).catch((error) => {
      if (plain && error instanceof Failure) return undefined;
      throw error;
    });
  return fullest([plain, formatted].filter((text): text is string => Boolean(text)));
}
