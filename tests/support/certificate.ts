/** Makes a certificate authority and a certificate for loopback, so that no key is committed. */

import { Buffer } from "node:buffer";
import { generateKeyPairSync, sign } from "node:crypto";

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128
    ? [length]
    : length < 256
    ? [0x81, length]
    : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));
const named = (name) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, name))));
const ECDSA_SHA256 = sequence(oid("2a8648ce3d040302"));

function issue({ subject, keys, issuer, extension }) {
  const body = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1]),
    ECDSA_SHA256,
    named("Test authority"),
    sequence(der(0x17, "200101000000Z"), der(0x17, "491231000000Z")),
    named(subject),
    keys.publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(extension)),
  );
  const signed = sequence(
    body,
    ECDSA_SHA256,
    der(0x03, [0], sign("sha256", body, issuer.privateKey)),
  );
  const lines = signed.toString("base64").match(/.{1,64}/g).join("\n");
  return `-----BEGIN CERTIFICATE-----\n${lines}\n-----END CERTIFICATE-----\n`;
}

/** The certificate is good for 127.0.0.1 and for `name`. */
export function certificates(name = "localhost") {
  const [issuer, keys] = [0, 1].map(() => generateKeyPairSync("ec", { namedCurve: "P-256" }));
  const isAuthority = sequence(oid("551d13"), der(0x04, sequence(der(0x01, [0xff]))));
  const names = sequence(
    oid("551d11"),
    der(0x04, sequence(der(0x82, name), der(0x87, [127, 0, 0, 1]))),
  );
  return {
    ca: issue({ subject: "Test authority", keys: issuer, issuer, extension: isAuthority }),
    cert: issue({ subject: name, keys, issuer, extension: names }),
    key: keys.privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}
