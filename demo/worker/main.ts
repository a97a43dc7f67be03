// The library runs only here, so the page stays responsive and cancels a job by terminating the worker.
import { describeDevices, InputError } from 'selfreg';
import { explore } from './explore.js';
import { runModel } from './model.js';
import { race } from './race.js';
import { exportSolution, pictureMatrix, solveSource } from './solve.js';

const jobs = { devices: () => describeDevices(), solveSource, pictureMatrix, exportSolution, race, explore, runModel };

/** Each job takes one input, and may report progress through its second argument. */
export type Jobs = typeof jobs;

export interface JobRequest {
  id: number;
  job: keyof Jobs;
  input: unknown;
}

/** Cloning an error drops its class and fields, so they travel by hand. */
export interface Failure {
  name: string;
  message: string;
  line?: number;
}

export type JobReply = { id: number } & ({ progress: unknown } | { output: unknown } | { failure: Failure });

function toFailure(error: unknown): Failure {
  const { name, message } = error instanceof Error ? error : new Error(String(error));
  return { name, message, line: error instanceof InputError ? error.line : undefined };
}

const reply = (message: JobReply): void => postMessage(message);

addEventListener('message', async ({ data: { id, job, input } }: MessageEvent<JobRequest>) => {
  try {
    reply({ id, output: await jobs[job](input as never, (progress: unknown) => reply({ id, progress })) });
  } catch (error) {
    reply({ id, failure: toFailure(error) });
  }
});
