using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>One thread's scratch space for a block of rows.</summary>
internal sealed class Workspace(FitContext context)
{
    public ScanResult Scan { get; } = new(context.BlockRows);

    public float[] Tiles { get; } = new float[context.BlockRows * context.Columns];

    public float[] OwnDistances { get; } = new float[context.BlockRows];

    public int[] Slots { get; } = new int[context.BlockRows];

    public int[] Ids { get; } = new int[context.BlockRows];

    public Buffer<int> Candidates { get; } = new();

    public Buffer<int> MovedCandidates { get; } = new();

    public Buffer<double> CenterMeasures { get; } = new();

    public Buffer<double> PivotMeasures { get; } = new();

    public Buffer<int> NearLabels { get; } = new();
}
