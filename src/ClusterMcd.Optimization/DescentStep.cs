namespace ClusterMcd.Optimization;

/// <summary>One iteration of a descent.</summary>
public readonly record struct DescentStep
{
    internal DescentStep(int iteration, double value, double length, double offset, double stationarity)
    {
        Iteration = iteration;
        Value = value;
        Length = length;
        Offset = offset;
        Stationarity = stationarity;
    }

    /// <summary>Counts from 1.</summary>
    public int Iteration { get; }

    /// <summary>The function's value after the step.</summary>
    public double Value { get; }

    /// <summary>The step size α.</summary>
    public double Length { get; }

    /// <summary>The b of the vertex that won: 0 for an active one, positive for a jump to another branch.</summary>
    public double Offset { get; }

    /// <summary>The largest ‖h‖² among the active vertices tried before the step.</summary>
    public double Stationarity { get; }
}
