import { InputError } from '../errors.ts';
import { readAbaqus } from './abaqus.ts';
import { BinarySource, TextSource } from './gmsh-source.ts';
import { readGmsh } from './gmsh.ts';
import { checkSize, decodeNarrow, decodeText } from './text.ts';
import type { MeshFile } from './types.ts';

/** Reads a Gmsh or Abaqus mesh. The content tells which, whatever the file is called. */
export function readMesh(bytes: Uint8Array, file: string): MeshFile {
  checkSize(bytes, file);
  if (/\$MeshFormat\s+\S+\s+1\s/i.test(decodeNarrow(bytes.subarray(0, 4096)))) {
    return readGmsh(new BinarySource(bytes, file));
  }
  const text = decodeText(bytes, file);
  if (/^[ \t]*\$(MeshFormat|NOD\b)/im.test(text)) return readGmsh(new TextSource(text, file));
  if (/^[ \t]*\*[ \t]*(node?|elem(e|en|ent)?|include|part|heading)\b/im.test(text)) return readAbaqus(text, file);
  throw new InputError(
    text.trim() === '' ? 'the file is empty' : 'this is neither a Gmsh mesh nor an Abaqus input file',
    /\.geo$/i.test(file)
      ? 'Mesh the geometry first, with gmsh -2 or gmsh -3, and name the .msh file.'
      : 'Save the mesh as Gmsh .msh (version 2.2 or 4.1) or as Abaqus .inp.',
    { file },
  );
}
