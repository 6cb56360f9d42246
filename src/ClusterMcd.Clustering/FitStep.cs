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
}

/// <summary>One entry of a fit's trace. Costs never rise among the estimates, nor among the others, beyond rounding error.</summary>
/// <param name="Stage">What the fit was doing.</param>
/// <param name="Cost">The best cost so far.</param>
/// <param name="IsEstimate">Whether the cost is that of a weighted summary of the rows.</param>
public readonly record struct FitStep(FitStage Stage, double Cost, bool IsEstimate);

/// <summary>Where a running fit stands.</summary>
/// <param name="Step">The stage, and the best cost so far.</param>
/// <param name="Fraction">A rough share of the work done, from 0 to 1.</param>
public readonly record struct FitProgress(FitStep Step, double Fraction);
