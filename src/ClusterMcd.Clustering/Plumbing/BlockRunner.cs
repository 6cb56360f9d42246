using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace ClusterMcd.Clustering.Plumbing;

/// <summary>
/// Runs numbered blocks on the caller and on pool threads. Each block writes its own result and the caller reduces them in
/// block order, so the thread count never changes an outcome. Unlike Parallel.For it allocates nothing and lets helpers
/// linger, which matters for iterations of some tens of microseconds.
/// </summary>
internal sealed class BlockRunner
{
    private readonly Helper[] helpers;
    private Action<int, int>? body;
    private ExceptionDispatchInfo? failure;
    private int unclaimed;
    private int unfinished;

    public BlockRunner(int threads)
    {
        helpers = new Helper[threads - 1];
        for (int i = 0; i < helpers.Length; i++)
            helpers[i] = new(this, i + 1);
    }

    public int Threads => helpers.Length + 1;

    /// <summary>Runs all blocks, and returns when they are done. Little work stays on the calling thread.</summary>
    /// <param name="blocks">The number of blocks.</param>
    /// <param name="work">An estimate for all blocks together.</param>
    /// <param name="run">Takes a block and the index of the thread, for its scratch space.</param>
    public void For(int blocks, double work, Action<int, int> run)
    {
        if (helpers.Length == 0 || blocks < 2 || work < WorkModel.WorthSharing)
        {
            for (int block = 0; block < blocks; block++)
                run(block, 0);
            return;
        }

        body = run;
        unfinished = blocks;
        Interlocked.Exchange(ref unclaimed, blocks);
        for (int i = 0; i < Math.Min(helpers.Length, blocks - 1); i++)
            helpers[i].Wake();
        Drain(0);
        for (SpinWait wait = default; Volatile.Read(ref unfinished) > 0;)
            wait.SpinOnce(sleep1Threshold: 2000);
        body = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    /// <summary>Claims and runs blocks until none is left. Returns whether it ran any.</summary>
    private bool Drain(int thread)
    {
        bool worked = false;
        while (Volatile.Read(ref unclaimed) > 0)
        {
            int block = Interlocked.Decrement(ref unclaimed);
            if (block < 0)
                break;
            worked = true;
            try
            {
                body!(block, thread);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            Interlocked.Decrement(ref unfinished);
        }

        return worked;
    }

    /// <summary>
    /// A pool thread's part in the runs. After its last block it spins for a moment, in case another run follows.
    /// </summary>
    private sealed class Helper(BlockRunner runner, int thread) : IThreadPoolWorkItem
    {
        private static readonly long Linger = Stopwatch.Frequency / 5000;
        private int awake;

        public void Wake()
        {
            if (Interlocked.Exchange(ref awake, 1) == 0)
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            for (long idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - idleSince < Linger; Thread.SpinWait(4))
            {
                if (runner.Drain(thread))
                    idleSince = Stopwatch.GetTimestamp();
            }

            // A job may have started while this helper still counted as awake.
            Interlocked.Exchange(ref awake, 0);
            if (Volatile.Read(ref runner.unclaimed) > 0)
                Wake();
        }
    }
}
