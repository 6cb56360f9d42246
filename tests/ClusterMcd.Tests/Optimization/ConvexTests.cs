using ClusterMcd.Optimization;
using MathNet.Numerics.LinearAlgebra;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class ConvexTests
{
    private static readonly Function[] X = Variables(2);

    /// <summary>|u|₁, of which the calculus is told only that it is convex.</summary>
    private static Function OneNorm(params Function[] arguments) =>
        Convex(arguments, u => u.ToArray().Sum(Math.Abs), (u, slope) =>
        {
            for (int i = 0; i < u.Length; i++)
                slope[i] = Math.Sign(u[i]);
        });

    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 10)]
    [InlineData(3, 20)]
    public void The_largest_eigenvalue_reaches_an_optimum_that_duality_proves(int multiplicity, int variables)
    {
        // Y ⪰ 0 has trace 1 and is orthogonal to each Aᵢ, so λ(x) ≥ ⟨Y, A(x)⟩ = 1 everywhere. At x = best, λ is 1.
        var random = new Random(variables);
        Matrix<double> Symmetric() =>
            Matrix<double>.Build.Dense(10, 10, (_, _) => random.Gaussian()) is var m ? m + m.Transpose() : m;
        Matrix<double> basis = Symmetric().QR().Q;
        Matrix<double> Spectrum(Func<int, double> value) =>
            basis * Matrix<double>.Build.DenseDiagonal(10, 10, value) * basis.Transpose();
        static double Inner(Matrix<double> a, Matrix<double> b) => (a * b).Trace();
        Matrix<double> y = Spectrum(i => i < multiplicity ? 1.0 / multiplicity : 0);
        Matrix<double>[] terms =
        [
            .. Enumerable.Range(0, variables).Select(_ => Symmetric()).Select(a => a - Inner(a, y) / Inner(y, y) * y),
        ];
        double[] best = random.Gaussians(variables);
        Matrix<double> optimum = Spectrum(i => i < multiplicity ? 1 : -i);
        (double Value, Vector<double> Vector) Top(double[] x)
        {
            var evd = terms
                .Select((a, i) => (x[i] - best[i]) * a)
                .Aggregate(optimum, (sum, a) => sum + a)
                .Evd(Symmetricity.Symmetric);
            return (evd.EigenValues[9].Real, evd.EigenVectors.Column(9));
        }

        Function f = Convex(Variables(variables), x => Top(x.ToArray()).Value, (x, slope) =>
        {
            Vector<double> top = Top(x.ToArray()).Vector;
            for (int i = 0; i < terms.Length; i++)
                slope[i] = top * (terms[i] * top);
        });
        DescentResult found = Minimizer.Minimize(f, new double[variables]);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(1, found.Value, 1e-8);
    }

    [Fact]
    public void A_convex_function_nests_like_the_same_one_written_with_the_calculus() => Verify.ForSeeds(60, random =>
        {
            double[] c = random.Gaussians(4);
            Function Build(Func<Function, Function, Function> norm, int form) =>
                form switch
                {
                    0 => norm(X[0] - c[0], X[0] + X[1] - c[1]) + X[0] * X[0] + X[1] * X[1],
                    1 => Max(norm(X[0] - c[0], X[1] - c[1]), Exp(norm(X[0], X[1] - c[2]) / 4)),
                    2 => norm(Max(X[0], X[1]) + 9 + Abs(X[0] + X[1]), Abs(X[0] - c[3])) + X[1] * X[1],
                    3 => norm(norm(X[0] - c[0], X[1]) + 1, X[1] - c[1]),
                    _ => norm(Min(X[0], X[1]) - 50, X[0] - c[2]) + X[0] * X[0] + X[1] * X[1],
                };
            int form = random.Next(5);
            DescentResult found = Minimizer.Minimize(Build((a, b) => OneNorm(a, b), form), [1, 2]);
            Assert.True(found.Status == DescentStatus.Stationary, $"form {form}: {found.Status} at {found.Value}");
            Verify.Close(Minimizer.Minimize(Build((a, b) => Abs(a) + Abs(b), form), [1, 2]).Value, found.Value, 1e-8);
        });

    [Theory]
    [InlineData(DescentMethod.QrMcd)]
    [InlineData(DescentMethod.Mcd)]
    [InlineData(DescentMethod.Primal)]
    public void Every_plain_scheme_takes_a_convex_function(DescentMethod method) =>
        Verify.Close(
            [1, -2],
            Minimizer.Minimize(OneNorm(X[0] - 1, X[1] + 2), [5, 5], new() { Method = method, Adaptive = false }).Point,
            1e-6
        );

    [Fact]
    public void A_negated_convex_function_is_left_at_its_kink_and_never_called_stationary()
    {
        DescentResult found = Minimizer.Minimize(X[0] * X[0] + X[1] * X[1] - OneNorm(X), [0, 0]);
        Assert.Equal(DescentStatus.Unverified, found.Status);
        Verify.Close(-0.5, found.Value);
    }

    [Fact]
    public void A_convex_function_may_be_infinite_outside_its_domain()
    {
        Function barrier = Convex(
            [X[0]],
            u => u[0] > 0 ? 1 / u[0] : double.PositiveInfinity,
            (u, slope) => slope[0] = -1 / (u[0] * u[0])
        );
        Verify.Close(20, Minimizer.Minimize(barrier + 100 * X[0] + Abs(X[1]), [5, 1]).Value);
    }

    [Fact]
    public void The_support_of_example_4_is_the_change_of_the_function()
    {
        Codifferential d = OneNorm(X).Codifferential([0, 2]);
        Assert.Equal((3, 0), (d.HypoSupport([-1, -6]), d.HyperSupport([-1, -6])));
        Assert.Equal(1 - 6, OneNorm(X).DirectionalDerivative([0, 2], [-1, -6]));
    }

    [Fact]
    public void A_norm_of_nonsmooth_components_is_minimized()
    {
        // The distance from a point to the unit square, and then one whose components have a concave kink.
        Function toSquare = Norm(X.Select(x => Max(0, x - 1, -x)));
        DescentResult near = Minimizer.Minimize(2 * toSquare + Norm(X[0] - 4, X[1] - 5), [9, -3]);
        Assert.Equal(DescentStatus.Stationary, near.Status);
        Verify.Close(5, near.Value);
        Verify.Close(1, Minimizer.Minimize(Norm(Abs(X[0]) - 2, Min(X[1], 0) - 1), [0, -3]).Value);
    }

    [Fact]
    public void A_power_of_two_functions_has_the_derivative_worked_by_hand() =>
        Verify.Close(12 + 8 * Math.Log(2), Pow(X[0], X[1]).DirectionalDerivative([2, 3], [1, 1]));
}
