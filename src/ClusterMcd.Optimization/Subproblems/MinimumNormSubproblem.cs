using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>MCD's subproblem: the point (a, v) of least norm, by Wolfe's algorithm. The step is −v.</summary>
internal static class MinimumNormSubproblem
{
    public static SubproblemSolution Solve(ISupportOracle oracle, Deadline deadline = default)
    {
        double[] nearest = NearestPoint(oracle, deadline);
        double normSquared = Dense.Dot(nearest, nearest);
        return new(Dense.Scale(-1, nearest.AsSpan(1)), -normSquared, normSquared);
    }

    /// <summary>The entries a, v₁ … vₙ. With all offsets 0, the active-set solver's dual is Wolfe's problem.</summary>
    public static double[] NearestPoint(ISupportOracle oracle, Deadline deadline = default)
    {
        Vertex Support(double[] y)
        {
            Vertex vertex = oracle.Support(y[0], y.AsSpan(1));
            return new(0, [vertex.Offset, .. vertex.Slope]);
        }

        int size = oracle.Dimension + 1;
        var model = new SingleMaximum(size, Support);
        return Dense.Scale(-1, PppSubproblem.Minimize(model, InnerProduct.Scalar(1, size), new double[size], null, deadline));
    }
}
