using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments.Shortlists;

/// <summary>Reads second nearest centers from the shortlists. In many dimensions all clusters are near each other.</summary>
internal sealed class ListBoundaries(ShortlistAssignment assignment) : IBoundaries
{
    private readonly FitContext context = assignment.Context;
    private readonly int[] pricedAt = new int[assignment.Centers.Count];

    public bool IsPriced(int label) => pricedAt[label] == assignment.Jumps;

    public void MarkPriced(int label) => pricedAt[label] = assignment.Jumps;

    [MethodImpl(Hot.Path)]
    public double Find(int label, Boundary boundary, int thread)
    {
        Members members = assignment.MembersOf(label);
        for (int i = 0; i < members.Count; i++)
        {
            double own = context.Length(assignment.Centers.Measure(members[i], label));
            (int neighbor, float distance) = assignment.Lists.NearestBut(members.Ids[i], label);
            if (neighbor < assignment.Centers.Count)
                boundary.Offer(members.Ids[i], neighbor, own, distance / context.Frame.Scale);
        }

        return context.Work.Read(members.Count) + context.Work.Transfer(boundary.Count);
    }
}
