namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Lets steps go by without a packing while packings gain next to nothing. On many rows one takes far longer than a step of the
/// centers alone.
/// </summary>
internal sealed class PackingPause
{
    /// <summary>A packing that gains less than this share of the cost is followed by a pause.</summary>
    private const double SlightGain = 2e-5;
    private const int MostSteps = 15;

    private int steps;
    private int stepsLeft;

    /// <summary>Counts a step, and returns whether it falls into the pause.</summary>
    public bool SkipsStep() => stepsLeft-- > 0;

    /// <summary>Starts a pause of twice the last one's length after a slight gain, and none otherwise.</summary>
    public void Learn(double gain, double cost)
    {
        steps = gain < SlightGain * cost ? Math.Min(MostSteps, 2 * steps + 1) : 0;
        stepsLeft = steps;
    }

    public void End()
    {
        steps = 0;
        stepsLeft = 0;
    }
}
