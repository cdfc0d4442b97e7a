import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { inRoot } from './project.mjs';

/** Runs `work` while no other process holds the lock of that name. A dead holder loses it. */
export async function withLock(name, work) {
  const path = inRoot('build', `${name}.lock`);
  mkdirSync(inRoot('build'), { recursive: true });
  for (let tries = 0; !acquire(path); tries++) {
    if (tries === 50) console.error(`Waiting for the process named in ${path}`);
    await sleep(100);
  }
  try {
    return await work();
  } finally {
    rmSync(path, { force: true });
  }
}

function acquire(path) {
  try {
    writeFileSync(path, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    if (holderIsDead(path)) rmSync(path, { force: true });
    return false;
  }
}

function holderIsDead(path) {
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(readFileSync(path, 'utf8')), 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}
