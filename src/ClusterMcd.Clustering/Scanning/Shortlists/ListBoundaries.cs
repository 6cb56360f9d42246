using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Scanning.Batches;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Finds boundary rows by reading second nearest centers from the shortlists. In many dimensions all clusters are near each
/// other, so any jump reopens all boundaries.
/// </summary>
internal sealed class ListBoundaries(ShortlistAssignment assignment) : IBoundaries, IRunnersUp
{
    private readonly FitContext context = assignment.Context;
    private readonly int[] exhaustedAt = new int[assignment.Centers.Count];

    public bool IsExhausted(int label) => exhaustedAt[label] == assignment.Jumps;

    public void MarkExhausted(int label) => exhaustedAt[label] = assignment.Jumps;

    [MethodImpl(Hot.Path)]
    public double Find(int label, Boundary boundary, int thread)
    {
        Members members = assignment.MembersOf(label);
        for (int i = 0; i < members.Count; i++)
        {
            double own = context.Length(assignment.Centers.Measure(members[i], label));
            (int neighbor, float distance) = assignment.Lists.NearestBut(members.Ids[i], label);
            if (neighbor < assignment.Centers.Count)
                boundary.Offer(members.Ids[i], neighbor, own, distance / context.FloatScaling.Scale);
        }

        return context.Work.Read(members.Count) + context.Work.Transfer(boundary.Count);
    }

    [MethodImpl(Hot.Path)]
    public void Find(int label, Span<RunnerUp> runnersUp, int thread)
    {
        ReadOnlySpan<int> rows = assignment.MembersOf(label).Ids;
        for (int i = 0; i < rows.Length; i++)
            runnersUp[i] = assignment.Lists.NearestBut(rows[i], label);
    }
}
