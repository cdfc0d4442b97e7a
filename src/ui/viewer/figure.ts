// The present view as a file.
import { create } from 'd3';
import type { Store } from '../store.js';
import { drawAxes } from './axes.js';
import { drawCurves } from './curves.js';
import { frameOf } from './frame.js';
import { shapesOf } from './shapes.js';

const [WIDTH, HEIGHT] = [720, 480];

export function figureSvg({ scene }: Store): string {
  const svg = create('svg').attr('width', WIDTH).attr('height', HEIGHT);
  const frame = frameOf(scene, WIDTH);
  const root = svg.append('g').attr('fill', 'none').attr('stroke', 'black');
  drawAxes(root as never, scene, frame);
  drawCurves(root as never, scene, frame, shapesOf(scene, frame));
  return new XMLSerializer().serializeToString(svg.node()!);
}

export async function figurePng(store: Store): Promise<Uint8Array> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(figureSvg(store))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(2 * WIDTH, 2 * HEIGHT);
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
