using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Where each center would go for the rows that it has now, in single precision, and how easily a row draws it away.
/// </summary>
internal sealed class RunningMeans
{
    private readonly ShortlistAssignment assignment;
    private readonly AlignedFloats points = new();
    private readonly int stride;

    public RunningMeans(ShortlistAssignment assignment)
    {
        this.assignment = assignment;
        stride = assignment.Context.WideKernel.Stride;
        points.Resize(assignment.Centers.Count * stride);
        Inertias = new double[assignment.Clusters.Length];
        Mobilities = new float[assignment.Clusters.Length];
        Inertias[^1] = double.PositiveInfinity;
    }

    /// <summary>Each cluster's inertia, as <see cref="Objectives.Cluster.Aim"/> defines it. The outliers' is infinite.</summary>
    public double[] Inertias { get; }

    /// <summary>Each cluster's mobility, which is 1 / inertia.</summary>
    public float[] Mobilities { get; }

    public Span<float> this[int label] => points.Span.Slice(label * stride, stride);

    /// <summary>Recomputes one cluster's aim and inertia from its sums. The scratch space has a row's length.</summary>
    [MethodImpl(Hot.Path)]
    public void Update(int label, Span<double> scratch)
    {
        if (label == assignment.Centers.Count)
            return;
        Inertias[label] = assignment.Clusters[label].Aim(scratch);
        Mobilities[label] = (float)Math.Min(1e30, 1 / Inertias[label]);
        assignment.Context.FloatScaling.Convert(scratch, this[label]);
    }
}
