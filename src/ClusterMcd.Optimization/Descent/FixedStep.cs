namespace ClusterMcd.Optimization.Descent;

/// <summary>Takes the longest step allowed. For problems whose subproblem bounds f from above, so that no search is needed.</summary>
internal sealed class FixedStep : IStepRule
{
    public LineStep Choose(IVertexFamily family, int vertex, Direction direction, double maxLength) =>
        new(maxLength, family.ChangeAlong(vertex, maxLength));
}
