using System.Diagnostics;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>
/// Learns from the passes so far how long work takes here, so that a time limit can leave room for the last one.
/// </summary>
internal sealed class PassClock
{
    private double work;
    private double seconds;

    /// <summary>Records a pass of this much work that began at a <see cref="Stopwatch"/> timestamp and has just ended.</summary>
    public void Record(double passWork, long started)
    {
        work += passWork;
        seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>Counts the passes that another clock has recorded.</summary>
    public void Learn(PassClock other)
    {
        work += other.work;
        seconds += other.seconds;
    }

    /// <summary>
    /// Estimates how long an amount of work will take. Short passes are mostly overhead and compilation, so they count as if some
    /// work had come for free.
    /// </summary>
    public TimeSpan TimeFor(double wanted) => TimeSpan.FromSeconds(seconds * wanted / (work + WorkModel.WorthTiming));
}
