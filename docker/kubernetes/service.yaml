apiVersion: v1
kind: Service
metadata:
  name: agcodes
spec:
  selector:
    app.kubernetes.io/name: agcodes
  ports:
    - name: http
      port: 80
      targetPort: http
