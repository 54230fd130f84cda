/** A multiple of three, and few enough to pass as arguments. */
const PIECE = 3 * 2 ** 13;

/** An array's bytes in base 64, in pieces: a large field would not fit in a string. */
export function base64({ buffer, byteOffset, byteLength }: ArrayBufferView): string[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE) }, (_, piece) => {
    const [from, length] = [byteOffset + piece * PIECE, Math.min(PIECE, byteLength - piece * PIECE)];
    if (typeof Buffer === 'function') return Buffer.from(buffer, from, length).toString('base64');
    return btoa(String.fromCharCode(...new Uint8Array(buffer, from, length)));
  });
}

/** Text that stays text in XML and HTML, within an attribute too. Characters that XML forbids are replaced. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^ -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD');
}
