namespace ClusterMcd.Optimization.Subproblems;

/// <summary>Minimizes max (a + ⟨v, y⟩) + ½‖y‖² under linear constraints, by a fully corrective active-set method.</summary>
internal static class ActiveSetSolver
{
    private const double Rounding = 4e-16;
    private const double Contradiction = 1e-9;

    /// <param name="dimension">The length of y.</param>
    /// <param name="support">The vertex that is largest at a given y.</param>
    /// <param name="constraints">Each means a + ⟨v, y⟩ ≤ 0.</param>
    /// <returns>The minimizer, or null when no y meets the constraints.</returns>
    public static double[]? Solve(int dimension, Func<double[], Vertex> support, IReadOnlyList<Vertex> constraints)
    {
        var corral = new Corral(support(new double[dimension]));
        var met = new HashSet<Vertex>();

        // Polytopes end in finitely many rounds. The cap is for balls, where convergence is linear.
        for (int round = 0; round < 1000 + 50 * (dimension + constraints.Count); round++)
        {
            double[] y = corral.Point;
            double noise = Rounding * (corral.Magnitude + Dense.Norm(y));
            if (MostViolated(constraints, met, y, noise) is { } constraint)
            {
                Admission admission = corral.Admit(constraint, isVertex: false);
                if (admission == Admission.Infeasible)
                {
                    if (constraint.At(y) > Contradiction / Rounding * noise * Dense.Norm(constraint.Slope))
                        return null;
                    corral = new Corral(support(y));
                }

                if (admission != Admission.Improved)
                    met.Add(constraint);
                continue;
            }

            Vertex vertex = support(y);
            double excess = vertex.At(y) - corral.Level;
            if (!(excess > Rounding * (Math.Abs(vertex.Offset) + Dense.Norm(vertex.Slope) * Dense.Norm(y))))
                break;
            if (corral.Admit(vertex, isVertex: true) != Admission.Improved)
                return y;
        }

        return corral.Point;
    }

    private static Vertex? MostViolated(IReadOnlyList<Vertex> constraints, HashSet<Vertex> met, double[] y, double noise)
    {
        Vertex? worst = null;
        double farthest = 16 * noise;
        foreach (Vertex constraint in constraints)
        {
            double distance = constraint.At(y) / Dense.Norm(constraint.Slope);
            if (distance > farthest && !met.Contains(constraint))
            {
                worst = constraint;
                farthest = distance;
            }
        }

        return worst;
    }
}
