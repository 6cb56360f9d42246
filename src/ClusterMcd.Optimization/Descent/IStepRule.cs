namespace ClusterMcd.Optimization.Descent;

/// <summary>A step size and the change in value that it brings.</summary>
internal readonly record struct LineStep(double Length, double Change);

internal interface IStepRule
{
    LineStep Choose(IVertexFamily family, int vertex, Direction direction, double maxLength);
}
