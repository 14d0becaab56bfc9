// Loaded into functions, for which a second of processor time then passes between any two looks at it.
let user = 0;
process.threadCpuUsage = (before) => {
  user += 1_000_000;
  return { user: user - (before?.user ?? 0), system: 0 };
};
