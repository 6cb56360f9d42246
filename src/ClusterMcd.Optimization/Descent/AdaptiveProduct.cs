using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>Inner products that follow f. Each is proportional to f, so multiplying f by a constant changes no step.</summary>
internal static class AdaptiveProduct
{
    /// <summary>Beyond this many variables the product stays diagonal, which keeps a sparse subproblem sparse.</summary>
    private const int MostForMatrix = 200;

    /// <summary>One step may soften the product by at most this factor, unless its line search went farther.</summary>
    private const double Softest = 0.1;

    /// <summary>Powell's damping: the curvature along a step keeps at least this share of what was assumed.</summary>
    private const double Damping = 0.2;

    /// <summary>A multiple of the identity under which the steepest variable moves about as far as x is from 0.</summary>
    public static InnerProduct Initial(double[] x, double[] sensitivities)
    {
        double length = Dense.LargestMagnitude(x) is > 0 and double size ? size : 1;
        double slope = Dense.LargestMagnitude(sensitivities) is > 0 and double steepest ? steepest : 1;
        return InnerProduct.Scalar(1, x.Length).Changed(slope / length);
    }

    /// <summary>A diagonal under which each variable, in whatever unit, moves so far as to change f by about this much.</summary>
    public static InnerProduct Balanced(double[] sensitivities, double change)
    {
        double fallback = sensitivities.Where(size => size > 0).DefaultIfEmpty(1).Min();
        double[] slopes = Array.ConvertAll(sensitivities, size => size > 0 ? size : fallback);
        return new DiagonalProduct(Array.ConvertAll(slopes, slope => slope / change * slope)).Changed(1);
    }

    /// <summary>The self-scaling BFGS update.</summary>
    /// <param name="product">The one that gave the step.</param>
    /// <param name="step">The change of x.</param>
    /// <param name="length">The step size α.</param>
    /// <param name="turn">The change of the Lagrangian's gradient, with rounding error set to 0.</param>
    public static InnerProduct Updated(InnerProduct product, double[] step, double length, double[] turn)
    {
        double[] pull = product.Times(step);
        double assumed = Dense.Dot(step, pull);
        double curvature = Dense.Dot(step, turn);
        if (!double.IsNormal(assumed))
            return product;

        // Without curvature to go by, the line search tells whether the step was too short or too long.
        if (!double.IsNormal(curvature) || curvature < 0)
            return product.Changed(length > 0.5 ? Math.Min(Softest, 1 / length) : 1 / Math.Sqrt(length));
        double ratio = Math.Max(curvature / assumed, Math.Min(Softest, 1 / length));
        if (step.Length > MostForMatrix)
            return product.Changed(ratio);

        double scale = product is DiagonalProduct ? ratio : Math.Min(1, ratio);
        pull = Dense.Scale(scale, pull);
        assumed *= scale;
        if (curvature < Damping * assumed)
        {
            double share = (1 - Damping) * assumed / (assumed - curvature);
            turn = Dense.Step(Dense.Scale(share, turn), 1 - share, pull);
            curvature = Dense.Dot(step, turn);
        }

        double[][] rows = product.ToRows();
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = Dense.Scale(scale, rows[i]);
            Dense.Add(rows[i], -pull[i] / assumed, pull);
            Dense.Add(rows[i], turn[i] / curvature, turn);
        }

        return MatrixProduct.Of(rows) ?? InnerProduct.Scalar(1, step.Length).Changed(curvature / Dense.Dot(step, step));
    }
}
