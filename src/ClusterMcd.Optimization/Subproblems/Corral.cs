using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>
/// The working set of Wolfe's algorithm, extended by offsets and constraints. It keeps positive weights that minimize the dual
/// ½‖Σ λv‖² − Σ λa, where those of the vertices sum to 1 and those of the constraints a + ⟨v, y⟩ ≤ 0 are free of that sum.
/// </summary>
internal sealed class Corral(Vertex first)
{
    private const double DependenceTolerance = 1e-11;

    private readonly List<Member> members = [new(first, true) { Weight = 1 }];

    /// <summary>The primal solution y = −Σ λv over the members.</summary>
    public double[] Point { get; private set; } = Dense.Scale(-1, first.Slope);

    /// <summary>The value at <see cref="Point"/> that all member vertices share.</summary>
    public double Level => members.Where(member => member.IsVertex).Max(member => member.Atom.At(Point));

    /// <summary>The size of the terms that cancel in <see cref="Point"/>, which sets its rounding error.</summary>
    public double Magnitude => members.Sum(member => member.Weight * Dense.Norm(member.Atom.Slope));

    /// <summary>Adds an atom that <see cref="Point"/> violates, and restores optimality over the members.</summary>
    public Admission Admit(Vertex atom, bool isVertex)
    {
        var newcomer = new Member(atom, isVertex);
        members.Add(newcomer);
        double[] before = Point;
        while (true)
        {
            // The heaviest vertex is the origin of the affine hull. The newest member stays last, where dependence shows.
            Member origin = members.Where(member => member.IsVertex).MaxBy(member => member.Weight)!;
            Member[] others = [.. members.Where(member => member != origin)];
            (double[] move, double reach, double[]? point) = Minimize(origin, others);

            double originMove = -others.Zip(move).Where(pair => pair.First.IsVertex).Sum(pair => pair.Second);
            (Member Member, double Move)[] moves = [(origin, originMove), .. others.Zip(move)];
            Member? blocking = null;
            foreach ((Member member, double change) in moves)
            {
                if (change < 0 && member.Weight / -change <= reach)
                {
                    blocking = member;
                    reach = member.Weight / -change;
                }
            }

            if (double.IsInfinity(reach))
                return Admission.Infeasible;
            foreach ((Member member, double change) in moves)
                member.Weight = Math.Max(0, member.Weight + reach * change);
            if (blocking is null)
            {
                Point = point!;
                return members.Contains(newcomer) && !Point.SequenceEqual(before) ? Admission.Improved : Admission.Rounding;
            }

            members.Remove(blocking);
        }
    }

    /// <summary>The change of weights toward the minimum over the affine hull, or along a ray if the members are dependent.</summary>
    private static (double[] Move, double Reach, double[]? Point) Minimize(Member origin, Member[] others)
    {
        double[] anchor = origin.Atom.Slope;
        int count = others.Length;
        if (count == 0)
            return ([], 1, Dense.Scale(-1, anchor));

        double[][] edges = Array.ConvertAll(others, member => Dense.Step(member.Atom.Slope, member.IsVertex ? -1 : 0, anchor));
        double[] gains = Array.ConvertAll(others, member => member.Atom.Offset - (member.IsVertex ? origin.Atom.Offset : 0));

        // Zero rows make room for one column more than the dimension; R then shows it as dependent.
        var columns = Matrix<double>.Build.Dense(Math.Max(anchor.Length, count) + 1, count, (row, column) =>
            row < anchor.Length ? edges[column][row] : 0
        );
        QR<double> factors = columns.QR(QRMethod.Thin);
        Matrix<double> r = factors.R;
        for (int column = 0; column < count; column++)
        {
            if (Math.Abs(r[column, column]) <= DependenceTolerance * Dense.Norm(edges[column]))
                return (Ray(r, column, gains), double.PositiveInfinity, null);
        }

        // RᵀRz = gains − Dᵀanchor, solved through Q so that the condition number is not squared.
        var padded = Vector<double>.Build.Dense(columns.RowCount, row => row < anchor.Length ? anchor[row] : 0);
        double[] rotated = Dense.Step(SolveTransposed(r, gains), -1, factors.Q.TransposeThisAndMultiply(padded).ToArray());
        double[] weights = SolveUpper(r, rotated);
        double[] point = (-padded - factors.Q * Vector<double>.Build.Dense(rotated)).ToArray()[..anchor.Length];

        // Long gradients cancel in that sum, and leave an error that they would magnify again. The members' values must agree
        // at the point, so refining on their differences removes it.
        for (int round = 0; round < 2; round++)
        {
            double[] residuals = [.. edges.Select((edge, i) => gains[i] + Dense.Dot(edge, point))];
            point = Dense.Step(point, -1, (factors.Q * Vector<double>.Build.Dense(SolveTransposed(r, residuals))).ToArray());
        }

        return ([.. weights.Select((weight, i) => weight - others[i].Weight)], 1, point);
    }

    /// <summary>A change of weights that leaves Σ λv alone and does not raise the dual.</summary>
    private static double[] Ray(Matrix<double> r, int dependent, double[] gains)
    {
        double[] ray = new double[gains.Length];
        SolveUpper(r, [.. r.Column(dependent).Take(dependent)]).CopyTo(ray, 0);
        ray[dependent] = -1;
        double largest = ray.Max(Math.Abs);
        ray = Array.ConvertAll(ray, entry => Math.Abs(entry) <= DependenceTolerance * largest ? 0 : entry);
        return Dense.Scale(Dense.Dot(gains, ray) > 0 ? 1 : -1, ray);
    }

    private static double[] SolveUpper(Matrix<double> r, double[] right)
    {
        double[] solution = new double[right.Length];
        for (int row = right.Length - 1; row >= 0; row--)
        {
            double rest = right[row];
            for (int column = row + 1; column < right.Length; column++)
                rest -= r[row, column] * solution[column];
            solution[row] = rest / r[row, row];
        }

        return solution;
    }

    private static double[] SolveTransposed(Matrix<double> r, double[] right)
    {
        double[] solution = new double[right.Length];
        for (int column = 0; column < right.Length; column++)
        {
            double rest = right[column];
            for (int row = 0; row < column; row++)
                rest -= r[row, column] * solution[row];
            solution[column] = rest / r[column, column];
        }

        return solution;
    }

    private sealed class Member(Vertex atom, bool isVertex)
    {
        public Vertex Atom => atom;

        public bool IsVertex => isVertex;

        public double Weight { get; set; }
    }
}

internal enum Admission
{
    Improved,

    /// <summary>The atom changed nothing: its violation was rounding error.</summary>
    Rounding,

    /// <summary>The dual is unbounded, so the constraints contradict each other.</summary>
    Infeasible,
}
