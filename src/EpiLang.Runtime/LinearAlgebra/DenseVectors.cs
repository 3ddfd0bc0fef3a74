namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>Products of vectors and matrices that are held in plain arrays, a matrix as an array of rows.</summary>
internal static class DenseVectors
{
    public static double Dot(double[] a, double[] b)
    {
        double total = 0;
        for (int k = 0; k < a.Length; k++)
            total += a[k] * b[k];
        return total;
    }

    public static double[] Multiply(double[][] matrix, double[] vector)
    {
        var product = new double[matrix.Length];
        for (int k = 0; k < product.Length; k++)
            product[k] = Dot(matrix[k], vector);
        return product;
    }
}
