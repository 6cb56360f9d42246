namespace ClusterMcd.Optimization;

/// <summary>The best point that <see cref="Minimizer"/> found, and how it got there.</summary>
public sealed class DescentResult
{
    private readonly Descent.Measures measures;

    internal DescentResult(
        double[] point,
        double value,
        DescentStatus status,
        IReadOnlyList<DescentStep> trace,
        Descent.Measures measures
    )
    {
        this.measures = measures;
        Point = point;
        Value = value;
        Status = status;
        Trace = trace;
    }

    /// <summary>The last point, which is also the best.</summary>
    public double[] Point { get; }

    /// <summary>The function's value at <see cref="Point"/>.</summary>
    public double Value { get; }

    /// <summary>Why the descent ended.</summary>
    public DescentStatus Status { get; }

    /// <summary>Every step, in order.</summary>
    public IReadOnlyList<DescentStep> Trace { get; }

    /// <summary>The number of steps.</summary>
    public int Iterations => Trace.Count;

    /// <summary>The number of times that the function was evaluated.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>ω: the largest squared minimum norm over the active vertices, ignoring constraints. NaN without derivatives.</summary>
    /// <remarks>It is computed when first read.</remarks>
    public double Omega => measures.Omega;

    /// <summary>ω₂: the largest ‖h‖² of QR-MCD over the active vertices, within the constraints. NaN without derivatives.</summary>
    /// <remarks>It is computed when first read, in the inner product of the options or else the Euclidean one.</remarks>
    public double Omega2 => measures.Omega2;
}
