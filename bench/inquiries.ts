import type { Benchmark } from './benchmark.ts';
import { busyRate, Clerk } from './clerk.ts';
import { overTn3270, SERVER, type Server, tellerServer, withServer } from './network.ts';

const CONNECTIONS = 50;

export function clerksOn(server: Server): Promise<Clerk[]> {
  return Promise.all(Array.from({ length: CONNECTIONS }, () => Clerk.atTeller(overTn3270(server))));
}

/** `screen` is the reply for account 0. */
async function inquire(server: Server): Promise<{ rate: number; screen: Buffer }> {
  const rate = await busyRate(await clerksOn(server), (clerk, serial) => clerk.transact('SHOW', serial));
  return { rate, screen: await (await Clerk.atTeller(overTn3270(server))).transact('SHOW', 0) };
}

function fixedRate(screen: Buffer): Promise<number> {
  return withServer([SERVER, screen.toString('hex')], async (server) =>
    busyRate(await clerksOn(server), (clerk) => clerk.transact('SHOW', 0)),
  );
}

export const inquiries: Benchmark = {
  name: 'inquiries',
  async round(folder) {
    const { rate, screen } = await withServer(tellerServer(folder), inquire);
    return [
      {
        figure: 'Inquiries over TN3270, 50 connections',
        value: rate,
        baseline: 'a server of a fixed screen',
        baselineValue: await fixedRate(screen),
        unit: 'a second',
        target: { atLeast: 0.25 },
      },
    ];
  },
};
