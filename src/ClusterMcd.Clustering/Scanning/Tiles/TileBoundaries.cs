using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>Finds second nearest centers by a scan of a cluster's tiles.</summary>
internal sealed class TileBoundaries(TileAssignment assignment) : IBoundaries
{
    /// <summary>One row can gain only by moving to a center within this many radii of its own.</summary>
    public const double NeighborRadii = 3;

    private readonly FitContext context = assignment.Context;

    public bool IsExhausted(int label) => assignment.Bounds[label].IsBoundaryExhausted;

    public void MarkExhausted(int label) => assignment.Bounds[label].IsBoundaryExhausted = true;

    [MethodImpl(Hot.Path)]
    public double Find(int label, Boundary boundary, int thread)
    {
        Workspace space = context.WorkspaceOf(thread);
        CenterSet centers = assignment.Centers;
        RowBag bag = assignment.Bags[label];
        ReadOnlySpan<double> measures = centers.MeasuresFrom(centers[label], space.CenterMeasures);
        double cutoff = context.MeasureOfLength(NeighborRadii * assignment.Bounds[label].Radius);
        space.Candidates.Clear();
        for (int center = 0; center < centers.Count; center++)
        {
            if (center != label && measures[center] <= cutoff)
                space.Candidates.Add(center);
        }

        double unit = 1 / context.FloatScaling.Scale;
        for (int start = 0; start < bag.Count && space.Candidates.Count > 0; start += context.BlockRows)
        {
            int count = Math.Min(context.BlockRows, bag.Count - start);
            context.Kernel.Scan(bag.TilesFrom(start), count, new(centers.Singles, [label]), space.Scan);
            space.Scan.Distances.AsSpan(0, count).CopyTo(space.OwnDistances);
            ScanQuery others = new(centers.Singles, space.Candidates.Span) { CeilingLabel = space.Candidates[0] };
            context.Kernel.Scan(bag.TilesFrom(start), count, others, space.Scan);
            for (int i = 0; i < count; i++)
                boundary.Offer(
                    bag.Ids[start + i],
                    space.Scan.Labels[i],
                    space.OwnDistances[i] * unit,
                    space.Scan.Distances[i] * unit
                );
        }

        return context.Work.ListBoundary(centers.Count, bag.Count, space.Candidates.Count, boundary.Count);
    }
}
