using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>How an assignment finds each row's second nearest center, and which clusters need no new look.</summary>
internal interface IBoundaries
{
    /// <summary>Whether the cluster's boundary vertices were examined, and nothing near it has changed since.</summary>
    bool IsExhausted(int label);

    /// <summary>Notes that none of the cluster's boundary vertices descends.</summary>
    void MarkExhausted(int label);

    /// <summary>Offers each of a cluster's rows to the boundary, and returns the work. Threads may call it at once.</summary>
    double Find(int label, Boundary boundary, int thread);
}

/// <summary>Collects the rows of one cluster that lie near enough to a neighbor that handing them over might gain.</summary>
internal sealed class Boundary(LocalAssignment assignment, double mu)
{
    private readonly ObjectiveRules objective = assignment.Context.Objective;
    private readonly Buffer<BoundaryRow> rows = new();

    // Distances bunch up as dimensions grow, so the same share of rows lies within a smaller ratio.
    private readonly double allowance = 0.15 / Math.Sqrt(assignment.Context.Columns);
    private int from;

    public int Count => rows.Count;

    /// <summary>Empties the boundary, for the rows of another cluster.</summary>
    public void Start(int label)
    {
        from = label;
        rows.Clear();
    }

    /// <summary>Takes a row with its neighbor, and its rough distances to its own center and to that one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int row, int to, double own, double other)
    {
        double weight = assignment.Rows.WeightOf(row);
        if (!objective.IsBoundary(assignment.Clusters[from], assignment.Clusters[to], weight, own, other, allowance))
            return;
        ReadOnlySpan<double> values = assignment.Rows[row];
        double cost = objective.CostAt(assignment.Centers.Measure(values, from));
        double margin = objective.CostAt(assignment.Centers.Measure(values, to)) - cost;
        if (margin <= mu)
            rows.Add(new(row, to, cost, margin));
    }

    /// <summary>Returns the rows sorted by neighbor, and then by margin.</summary>
    public ReadOnlySpan<BoundaryRow> Sorted()
    {
        rows.Span.Sort();
        return rows.Span;
    }
}
