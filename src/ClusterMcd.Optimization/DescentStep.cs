namespace ClusterMcd.Optimization;

/// <summary>One iteration of a descent.</summary>
/// <param name="Iteration">Counts from 1.</param>
/// <param name="Value">The function's value after the step.</param>
/// <param name="Length">The step size α.</param>
/// <param name="Offset">The b of the vertex that won: 0 for an active one, positive for a jump to another branch.</param>
/// <param name="Stationarity">The largest ‖h‖² among the active vertices tried before the step.</param>
public readonly record struct DescentStep(int Iteration, double Value, double Length, double Offset, double Stationarity);
