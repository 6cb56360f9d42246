namespace ClusterMcd.Clustering;

/// <summary>The parts of a fit, in their order.</summary>
public enum FitStage
{
    /// <summary>The descent from the seeded centers.</summary>
    Descent,

    /// <summary>Relocations of single centers.</summary>
    Relocation,

    /// <summary>The population search of the thorough effort.</summary>
    Population,

    /// <summary>The descent on all rows, with the stationarity check.</summary>
    LastDescent,

    /// <summary>
    /// The search for a lower bound, which is then the cost reported. It is in the progress, and not in the trace.
    /// </summary>
    Proof,
}

/// <summary>
/// One entry of a fit's trace. Costs never rise among the estimates, nor among the others, beyond rounding error.
/// </summary>
public readonly record struct FitStep
{
    internal FitStep(FitStage stage, double cost, bool isEstimate)
    {
        Stage = stage;
        Cost = cost;
        IsEstimate = isEstimate;
    }

    /// <summary>What the fit was doing.</summary>
    public FitStage Stage { get; }

    /// <summary>The best cost so far.</summary>
    public double Cost { get; }

    /// <summary>Whether the cost is that of a weighted sample of the rows.</summary>
    public bool IsEstimate { get; }
}

/// <summary>Where a running fit stands.</summary>
public readonly record struct FitProgress
{
    internal FitProgress(FitStep step, double fraction)
    {
        Step = step;
        Fraction = fraction;
    }

    /// <summary>The stage, and the best cost so far.</summary>
    public FitStep Step { get; }

    /// <summary>A rough share of the work done, from 0 to 1.</summary>
    public double Fraction { get; }
}
