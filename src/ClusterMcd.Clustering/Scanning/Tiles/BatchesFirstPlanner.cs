using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>
/// Plans the relocations of many centers. There is no time to try them one by one, so they jump in batches while that pays.
/// Single jumps get the rest of the budget.
/// </summary>
internal sealed class BatchesFirstPlanner(RelocationPlanner batches, RelocationPlanner singles) : RelocationPlanner
{
    private RelocationPlanner Current => batches.ShareUsed < 1 ? batches : singles;

    public override void Propose(Proposal jump, SeededRandom random) => Current.Propose(jump, random);

    public override bool IsPromising(int steps, double value, double lastGain, double incumbent) =>
        Current.IsPromising(steps, value, lastGain, incumbent);

    public override void Learn(bool isKept, double gainedShare) => Current.Learn(isKept, gainedShare);
}
